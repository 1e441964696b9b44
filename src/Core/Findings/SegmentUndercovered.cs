using StreamCal.Contracts;
using static System.FormattableString;

namespace StreamCal.Core.Findings;

/// <summary>The sets meet their target on average, and miss more often in one segment.</summary>
internal static class SegmentUndercovered
{
    private const double MaxShortfall = 0.05;

    // For all of a level's segments together. The bound that it is held against is about ten times too cautious.
    private const double Significance = 0.01;

    public static Finding? Find(Solution solution)
    {
        foreach (Level level in solution.Levels)
        {
            KeyValuePair<string, SegmentLevel>[] segments =
                level.Segments?.Where(each => IsShort(each.Value, level)).OrderBy(each => each.Value.Coverage).ToArray() ?? [];
            if (segments.Length > 0)
            {
                string list = Wording.List(segments, each => Invariant($"{Wording.Quote(each.Key)} ({each.Value.Coverage:F2})"));
                return new Finding
                {
                    Code = "segment-undercovered",
                    Message = Invariant($"Estimated coverage is under {1 - level.Alpha:G6} where ")
                        + $"{Wording.Quote(solution.Settings.SegmentBy!)} is {list}. {Cure(solution.Settings)}",
                };
            }
        }

        return null;
    }

    /// <summary>Chernoff's bound, since a normal approximation raises false alarms for segments of a few dozen events.</summary>
    private static bool IsShort(SegmentLevel segment, Level level)
    {
        double target = Solution.TargetOf(level);
        double seen = Math.Max(segment.Coverage, double.Epsilon);
        if (target - seen <= MaxShortfall)
        {
            return false;
        }

        double divergence = (seen * Math.Log(seen / target)) + ((1 - seen) * Math.Log((1 - seen) / (1 - target)));
        return level.Segments!.Count * Math.Exp(-segment.Events * divergence) < Significance;
    }

    private static string Cure(CalibrationSettings settings) => settings switch
    {
        { PerSegment: true } => "'per-segment' is set, so the label weights are at fault: use the adaptive method.",
        { PerClass: true } => "If every segment matters, set 'per-segment' in place of 'per-class'.",
        _ => "One threshold holds only on average over the segments. Set 'per-segment', and give readers each event's segment.",
    };
}
