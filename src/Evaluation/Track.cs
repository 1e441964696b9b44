using StreamCal.Contracts;
using StreamCal.Core;

namespace StreamCal.Evaluation;

/// <summary>How one method fares at one alpha through a replay, a step for each update.</summary>
internal sealed class Track(string method, double alpha, int classes)
{
    private const int MaxPoints = 300;

    // With fewer misses due in a block, or a point of a chart, its coverage is mostly chance.
    private const double MissesInBlock = 50;
    private const double MissesInPoint = 10;

    private readonly long blockSize = (long)Math.Round(MissesInBlock / Math.Min(alpha, 1 - alpha));
    private readonly List<Hits> blockEnds = [default];
    private readonly List<Step> steps = [default];
    private PredictionRule? rule;

    public Tally Tally { get; } = new(classes);

    /// <summary>How many steps make one point of a chart.</summary>
    public static int StrideFor(int steps) => (steps + MaxPoints - 1) / MaxPoints;

    public void Judge(WindowEvent item, string? segment)
    {
        Tally.Judge(rule!, item, segment);
        if (Tally.Events % blockSize == 0)
        {
            blockEnds.Add(new Hits(Tally.Events, Tally.Covered));
        }
    }

    public void Follow(ThresholdUpdate update, long events)
    {
        EndStep(events);
        rule = new PredictionRule(update, alpha);
    }

    public void EndStep(long events)
    {
        Step last = steps[^1];
        long judged = Tally.Events - last.Judged;
        if (rule is not null && judged > 0)
        {
            double lower = last.Lower + (judged * rule.Level.Coverage.Lower);
            double upper = last.Upper + (judged * rule.Level.Coverage.Upper);
            steps.Add(new Step(events, Tally.Events, Tally.Covered, Tally.Labels, lower, upper));
        }
    }

    /// <summary>Each point is a mean over the <paramref name="span"/> steps before it, since one step alone is mostly noise.</summary>
    public MethodResult Result(IReadOnlyList<string> names, int span)
    {
        int stride = StrideFor(steps.Count - 1);
        return new MethodResult(
            method,
            alpha,
            Tally.Coverage,
            Gap(),
            Tally.MeanSetSize,
            Tally.EmptyShare,
            names.Index().ToDictionary(each => each.Item, each => Tally.ByClass[each.Index].Coverage),
            Tally.BySegment.ToDictionary(each => each.Key, each => each.Value.Coverage),
            [.. Enumerable.Range(1, steps.Count - 1).Chunk(stride).Select(some => PointAt(some[^1], Math.Max(span, stride)))]);
    }

    /// <summary>The mean distance of a block's coverage from the target. The events after the last whole block join it.</summary>
    private double Gap()
    {
        Hits[] ends = [.. blockEnds.Take(Math.Max(1, blockEnds.Count - 1)), new Hits(Tally.Events, Tally.Covered)];
        return ends.Zip(ends[1..], (from, to) => Math.Abs(to.Covered - from.Covered - ((1 - alpha) * (to.Events - from.Events)))).Sum()
            / Tally.Events;
    }

    private TimelinePoint PointAt(int end, int span)
    {
        Step to = steps[end];
        int start = Math.Max(0, end - span);

        // Where few events have labels, a point reaches further back.
        double enough = Math.Min(MissesInPoint / alpha, blockSize);
        while (start > 0 && to.Judged - steps[start].Judged < enough)
        {
            start--;
        }

        Step from = steps[start];
        double Mean(double total) => Math.Round(total / (to.Judged - from.Judged), 5);
        return new TimelinePoint(
            to.Events,
            Mean(to.Covered - from.Covered),
            Mean(to.Labels - from.Labels),
            Mean(to.Lower - from.Lower),
            Mean(to.Upper - from.Upper));
    }

    /// <summary>Running totals over the judged events.</summary>
    private readonly record struct Step(long Events, long Judged, long Covered, long Labels, double Lower, double Upper);
}
