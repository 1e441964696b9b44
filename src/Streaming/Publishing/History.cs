using StreamCal.Contracts;

namespace StreamCal.Streaming.Publishing;

/// <summary>The first level of one update, for charts.</summary>
/// <param name="Sequence">The update's.</param>
/// <param name="Time">When the update was made.</param>
/// <param name="Status">The update's.</param>
/// <param name="Threshold">Null where every label is in the set.</param>
/// <param name="Lower">The lower end of the estimated coverage.</param>
/// <param name="Upper">The upper end of the estimated coverage.</param>
/// <param name="MeanSetSize">Over the window's events.</param>
/// <param name="Reservoir">The hash of the reservoir that the update rests on.</param>
/// <param name="Events">The events in its window; 0 for a starting update.</param>
/// <param name="Measured">The coverage that late labels showed, if there were any.</param>
internal sealed record HistoryPoint(
    long Sequence, DateTimeOffset Time, UpdateStatus Status, double? Threshold, double Lower, double Upper, double MeanSetSize,
    string Reservoir, int Events, double? Measured);

/// <summary>A model's updates, oldest first: the newest in full, and the rest thinned so that a day fits at any rate.</summary>
internal static class History
{
    private const int MaxFullPoints = 240;

    private static readonly TimeSpan FineSpan = TimeSpan.FromHours(1);
    private static readonly TimeSpan FineStep = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan CoarseSpan = TimeSpan.FromHours(25);
    private static readonly TimeSpan CoarseStep = TimeSpan.FromMinutes(15);

    public static HistoryPoint[] Add(HistoryPoint[] points, ThresholdUpdate update)
    {
        Level level = update.Levels[0];

        // The points of one reservoir share one string.
        string reservoir = points is [.., var last] && last.Reservoir == update.Reservoir ? last.Reservoir : update.Reservoir;
        var point = new HistoryPoint(update.Sequence, update.Time, update.Status, level.Threshold, level.Coverage.Lower,
            level.Coverage.Upper, level.MeanSetSize, reservoir, update.Window.Size, level.Measured?.Coverage);
        if (points.Length < MaxFullPoints)
        {
            return [.. points, point];
        }

        int older = points.Length - MaxFullPoints + 1;
        return [.. Thin(points.AsSpan(0, older), update.Time, FineStep), .. points.AsSpan(older), point];
    }

    /// <summary>The last day, with one point for each quarter of an hour.</summary>
    public static List<HistoryPoint> Outline(HistoryPoint[] points, DateTimeOffset now) => Thin(points, now, CoarseStep);

    /// <summary>Of each step of time it keeps the gravest point, so that thinning never hides trouble.</summary>
    private static List<HistoryPoint> Thin(ReadOnlySpan<HistoryPoint> points, DateTimeOffset now, TimeSpan stepOfLastHour)
    {
        List<HistoryPoint> kept = [];
        foreach (HistoryPoint point in points)
        {
            TimeSpan age = now - point.Time;
            if (age > CoarseSpan)
            {
                continue;
            }

            long step = (age > FineSpan ? CoarseStep : stepOfLastHour).Ticks;
            if (kept is not [.., var last] || last.Time.UtcTicks / step != point.Time.UtcTicks / step)
            {
                kept.Add(point);
            }
            else if (point.Status >= last.Status)
            {
                kept[^1] = point;
            }
        }

        return kept;
    }
}
