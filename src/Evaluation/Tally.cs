using StreamCal.Contracts;
using StreamCal.Core;

namespace StreamCal.Evaluation;

/// <summary>How a run of prediction sets fared against the true labels.</summary>
internal sealed class Tally(int classes)
{
    private readonly long[] seen = new long[classes], covered = new long[classes];
    private long empty;

    public long Events { get; private set; }

    public long Covered { get; private set; }

    public long Labels { get; private set; }

    public double Coverage => (double)Covered / Events;

    public double MeanSetSize => (double)Labels / Events;

    public double EmptyShare => (double)empty / Events;

    public long EventsOf(int label) => seen[label];

    /// <summary>Null for a class that no event had.</summary>
    public double? CoverageOf(int label) => seen[label] > 0 ? (double)covered[label] / seen[label] : null;

    public void Judge(PredictionRule rule, WindowEvent item)
    {
        int[] set = rule.Predict(item.Probabilities.Span, item.Draw);
        int label = item.Label!.Value, hit = set.Contains(label) ? 1 : 0;
        (Events, Covered, Labels, empty) = (Events + 1, Covered + hit, Labels + set.Length, empty + (set.Length == 0 ? 1 : 0));
        (seen[label], covered[label]) = (seen[label] + 1, covered[label] + hit);
    }
}
