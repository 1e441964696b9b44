using StreamCal.Contracts;
using static System.FormattableString;

namespace StreamCal.Core.Findings;

/// <summary>With <c>per-class</c>, a class has too few events for a threshold of its own.</summary>
internal static class ClassAlwaysInSet
{
    public static Finding? Find(Solution solution)
    {
        Level? level = solution.Levels
            .Where(each => each.Threshold is not null && each.ClassThresholds?.Contains(null) == true)
            .MinBy(each => each.Alpha);
        if (level?.ClassThresholds is not { } thresholds)
        {
            return null;
        }

        string[] classes = [.. solution.Window.Reservoir.Classes.Where((_, label) => thresholds[label] is null)];
        return new Finding
        {
            Code = "class-always-in-set",
            Message = Invariant($"Alpha {level.Alpha} needs {WindowSmall.EventsNeeded(level.Alpha)} events of each class. ")
                + $"The window has too few of {Wording.List(classes)}, so they are in every set. Use a larger 'window'.",
        };
    }
}
