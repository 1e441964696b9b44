using System.Numerics.Tensors;
using StreamCal.Contracts;
using StreamCal.Core.Numerics;
using StreamCal.Core.Windows;

namespace StreamCal.Core.Thresholds;

/// <summary>The thresholds for one alpha, and the sets that they give the window.</summary>
internal sealed class PredictionSets
{
    private readonly Window window;

    /// <summary>Solves for a coverage of 1 − <paramref name="alpha"/> + <paramref name="correction"/>.</summary>
    public PredictionSets(Window window, IThresholdRule rule, double alpha, double correction = 0, bool perClass = false)
    {
        this.window = window;
        Alpha = alpha;
        Correction = correction;
        Threshold = rule.Threshold(alpha - correction);
        if (perClass)
        {
            ClassThresholds = [.. Enumerable.Range(0, window.Classes).Select(label => rule.ClassThreshold(alpha - correction, label))];
        }

        Inside = window.Scores.EmptyLike();
        Chances = window.Scores.EmptyLike();
        for (int label = 0; label < window.Classes; label++)
        {
            Mark(label, 0, window.Size, ClassThresholds is null ? Threshold : ClassThresholds[label]);
        }
    }

    public double Alpha { get; }

    /// <summary>What late labels added to the coverage that was solved for.</summary>
    public double Correction { get; }

    public double? Threshold { get; }

    public double?[]? ClassThresholds { get; }

    /// <summary>Whether some events were given another threshold.</summary>
    public bool HasOverrides { get; private set; }

    /// <summary>1 for a label that is in its event's set, at the event's own draw.</summary>
    public LabelMatrix Inside { get; }

    /// <summary>Each label's chance, over the draw, of being in its event's set.</summary>
    public LabelMatrix Chances { get; }

    public double MeanSize => TensorPrimitives.Sum<double>(Inside.Values) / Inside.Events;

    public double EmptyShare => 1 - (TensorPrimitives.Sum<double>(Inside.RowMaxima()) / Inside.Events);

    /// <summary>Makes the sets of these events anew, with a threshold of their own.</summary>
    public void Override(int[] events, double threshold)
    {
        HasOverrides = true;
        for (int label = 0; label < window.Classes; label++)
        {
            foreach (int item in events)
            {
                Mark(label, item, 1, threshold);
            }
        }
    }

    private void Mark(int label, int first, int count, double? threshold)
    {
        Span<double> scores = window.Scores.Column(label), low = window.Ranges.Low.Column(label), high = window.Ranges.High.Column(label);
        Span<double> inside = Inside.Column(label), chances = Chances.Column(label);
        for (int item = first; item < first + count; item++)
        {
            inside[item] = Level.Admits(threshold, scores[item]) ? 1 : 0;
            chances[item] = ScoreRanges.ChanceInside(low[item], high[item], threshold);
        }
    }
}
