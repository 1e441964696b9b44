using StreamCal.Contracts;

namespace StreamCal.Core.Findings;

/// <summary>A class has so few rows in the reservoir that estimates for it are mostly noise.</summary>
internal static class ReservoirClassRare
{
    private const int MinRows = 10;

    public static Finding? Find(Setup setup)
    {
        string[] rare = [.. setup.Reservoir.Classes.Where((_, label) => setup.Reservoir.KeptCounts[label] is > 0 and < MinRows)];
        if (rare.Length == 0)
        {
            return null;
        }

        return new Finding
        {
            Code = "reservoir-class-rare",
            Message = $"The reservoir has fewer than {MinRows} rows of {Wording.List(rare)}, too few to rely on. Add rows of each class.",
        };
    }
}
