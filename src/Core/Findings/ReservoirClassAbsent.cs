using StreamCal.Contracts;

namespace StreamCal.Core.Findings;

/// <summary>A class has no rows in the reservoir.</summary>
internal static class ReservoirClassAbsent
{
    public static Finding? Find(Setup setup)
    {
        string[] absent = [.. setup.Reservoir.Classes.Where((_, label) => setup.Reservoir.KeptCounts[label] == 0)];
        if (absent.Length == 0)
        {
            return null;
        }

        return new Finding
        {
            Code = "reservoir-class-absent",
            Message = $"The reservoir has no rows of {Wording.List(absent)}, so the sets may miss such labels. Add rows of each class.",
        };
    }
}
