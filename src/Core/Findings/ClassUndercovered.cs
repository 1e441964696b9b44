using StreamCal.Contracts;
using static System.FormattableString;

namespace StreamCal.Core.Findings;

/// <summary>The sets meet their target on average, and miss one class far more often.</summary>
internal static class ClassUndercovered
{
    private const double MaxShortfall = 0.15;

    public static Finding? Find(Solution solution)
    {
        IReadOnlyList<string> names = solution.Window.Reservoir.Classes;
        foreach (Level level in solution.Levels)
        {
            (string Name, double? Coverage)[] classes =
            [
                .. names.Zip(level.ClassCoverage ?? [])
                    .Where(each => each.Second < Solution.TargetOf(level) - MaxShortfall)
                    .OrderBy(each => each.Second),
            ];
            if (classes.Length > 0)
            {
                string list = Wording.List(classes, each => Invariant($"{Wording.Quote(each.Name)} ({each.Coverage:F2})"));
                return new Finding
                {
                    Code = "class-undercovered",
                    Message = Invariant($"Estimated coverage is far under {1 - level.Alpha:G6} for {list}. {Cure(solution.Settings)}"),
                };
            }
        }

        return null;
    }

    private static string Cure(CalibrationSettings settings) => settings switch
    {
        { PerClass: true } => "'per-class' is set, so the label weights are at fault: use the adaptive method, and add rows of each class.",
        { PerSegment: true } => "If every class matters, set 'per-class' in place of 'per-segment'.",
        _ => "One threshold holds only on average over the classes. If every class matters, set 'per-class'.",
    };
}
