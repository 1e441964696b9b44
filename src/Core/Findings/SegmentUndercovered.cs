using StreamCal.Contracts;
using static System.FormattableString;

namespace StreamCal.Core.Findings;

/// <summary>The sets meet their target on average, and miss more often in one segment.</summary>
internal static class SegmentUndercovered
{
    private const double MaxShortfall = 0.05;

    // It is wide because up to 100 segments are tested in every window.
    private const double StandardErrors = 3;

    public static Finding? Find(Solution solution)
    {
        foreach (Level level in solution.Levels)
        {
            KeyValuePair<string, SegmentLevel>[] segments =
                level.Segments?.Where(each => IsShort(each.Value, level.Alpha)).OrderBy(each => each.Value.Coverage).ToArray() ?? [];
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

    private static bool IsShort(SegmentLevel segment, double alpha) =>
        1 - alpha - segment.Coverage > Math.Max(MaxShortfall, StandardErrors * Math.Sqrt(alpha * (1 - alpha) / segment.Events));

    private static string Cure(CalibrationSettings settings) => settings switch
    {
        { PerSegment: true } => "'per-segment' is set, so the label weights are at fault: use the adaptive method.",
        { PerClass: true } => "If every segment matters, set 'per-segment' in place of 'per-class'.",
        _ => "One threshold holds only on average over the segments. Set 'per-segment', and give readers each event's segment.",
    };
}
