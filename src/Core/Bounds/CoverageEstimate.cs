using System.Numerics.Tensors;
using StreamCal.Core.Numerics;
using StreamCal.Core.Thresholds;
using StreamCal.Core.Weighting;
using StreamCal.Core.Weighting.Adaptive;
using StreamCal.Core.Windows;

namespace StreamCal.Core.Bounds;

/// <summary>
/// Estimates the coverage of parts of a window, with the draws averaged out. It goes by the best that is known of the labels:
/// the true ones, else the posteriors, else the method's own weights.
/// </summary>
internal sealed class CoverageEstimate
{
    private readonly Window window;
    private readonly LabelMatrix labels;
    private readonly ClassScores? classScores;

    public CoverageEstimate(Window window, LabelWeights weights)
    {
        this.window = window;
        Posteriors? posteriors = weights.AreTrueLabels ? null : Posteriors.Of(window);
        labels = posteriors?.Best ?? weights.Values;
        classScores = posteriors?.ClassScores;
    }

    /// <summary>Each class's coverage, or null for a class of which nothing is known.</summary>
    public double?[] OfClasses(PredictionSets sets)
    {
        LabelMatrix chances = window.Ranges.ChancesInside(sets.ThresholdOf);
        double?[] coverages = new double?[window.Classes];
        for (int label = 0; label < coverages.Length; label++)
        {
            double inside = TensorPrimitives.Dot<double>(labels.Column(label), chances.Column(label));
            double total = TensorPrimitives.Sum<double>(labels.Column(label));
            if (classScores?[label] is { } rows)
            {
                inside += rows.WeightInside(sets.ThresholdOf(label));
                total += rows.Count * rows.WeightOfEach;
            }

            coverages[label] = total > 0 ? Math.Min(inside / total, 1) : null;
        }

        return coverages;
    }

    /// <summary>The coverage of some events, given each class's threshold.</summary>
    public double Of(int[] events, Func<int, double?> thresholdOf) =>
        Math.Min(labels.Rows(events).WeightedMeanOf(window.Ranges.Rows(events).ChancesInside(thresholdOf)), 1);
}
