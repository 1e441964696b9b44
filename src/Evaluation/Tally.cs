using StreamCal.Contracts;
using StreamCal.Core;

namespace StreamCal.Evaluation;

/// <summary>How many events were judged, and how many of their sets held the true label.</summary>
internal readonly record struct Hits(long Events, long Covered)
{
    /// <summary>Null without events.</summary>
    public double? Coverage => Events > 0 ? (double)Covered / Events : null;

    public Hits With(bool covered) => new(Events + 1, Covered + (covered ? 1 : 0));
}

/// <summary>How a run of prediction sets fared against the true labels.</summary>
internal sealed class Tally(int classes)
{
    private readonly Hits[] byClass = new Hits[classes];
    private readonly Dictionary<string, Hits> bySegment = [];
    private long empty;

    public long Events { get; private set; }

    public long Covered { get; private set; }

    /// <summary>The sum of the sets' sizes.</summary>
    public long Labels { get; private set; }

    public double Coverage => (double)Covered / Events;

    public double MeanSetSize => (double)Labels / Events;

    public double EmptyShare => (double)empty / Events;

    public IReadOnlyList<Hits> ByClass => byClass;

    public IReadOnlyDictionary<string, Hits> BySegment => bySegment;

    public void Judge(PredictionRule rule, WindowEvent item, string? segment = null)
    {
        int[] set = rule.Predict(item.Probabilities.Span, item.Draw, segment);
        int label = item.Label!.Value;
        bool covered = set.Contains(label);
        Events++;
        Covered += covered ? 1 : 0;
        Labels += set.Length;
        empty += set.Length == 0 ? 1 : 0;
        byClass[label] = byClass[label].With(covered);
        if (segment is not null)
        {
            bySegment[segment] = bySegment.GetValueOrDefault(segment).With(covered);
        }
    }
}
