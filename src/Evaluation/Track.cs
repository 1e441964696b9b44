using StreamCal.Contracts;
using StreamCal.Core;

namespace StreamCal.Evaluation;

/// <summary>The fortunes of one method at one alpha through a replay, a step for each update.</summary>
internal sealed class Track(string method, double alpha, int classes)
{
    private const int MostPoints = 300;

    private readonly List<Step> steps = [default];
    private PredictionRule? rule;

    public Tally Tally { get; } = new(classes);

    /// <summary>How many steps make one point of a chart.</summary>
    public static int StrideFor(int steps) => (steps + MostPoints - 1) / MostPoints;

    public void Judge(WindowEvent item) => Tally.Judge(rule!, item);

    public void Follow(ThresholdUpdate update, long events)
    {
        EndStep(events);
        rule = new PredictionRule(update, alpha);
    }

    public void EndStep(long events)
    {
        if (rule?.Level.Coverage is { } interval && Tally.Events - steps[^1].Judged is > 0 and var judged)
        {
            Step last = steps[^1];
            (double lower, double upper) = (last.Lower + (judged * interval.Lower), last.Upper + (judged * interval.Upper));
            steps.Add(new(events, Tally.Events, Tally.Covered, Tally.Labels, lower, upper));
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
            Tally.MeanSetSize,
            Tally.EmptyShare,
            names.Index().ToDictionary(each => each.Item, each => Tally.CoverageOf(each.Index)),
            [.. Enumerable.Range(1, steps.Count - 1).Chunk(stride)
                .Select(some => Between(steps[Math.Max(0, some[^1] - Math.Max(span, stride))], steps[some[^1]]))]);
    }

    private static TimelinePoint Between(Step from, Step to)
    {
        double Mean(double total) => Math.Round(total / (to.Judged - from.Judged), 5);
        return new(to.Events, Mean(to.Covered - from.Covered), Mean(to.Labels - from.Labels), Mean(to.Lower - from.Lower),
            Mean(to.Upper - from.Upper));
    }

    /// <summary>Running totals over the judged events.</summary>
    private readonly record struct Step(long Events, long Judged, long Covered, long Labels, double Lower, double Upper);
}
