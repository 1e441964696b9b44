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
    private readonly LabelMatrix labels;
    private readonly ClassScores? classScores;

    public CoverageEstimate(Window window, LabelWeights weights)
    {
        Posteriors? posteriors = weights.AreTrueLabels ? null : Posteriors.Of(window);
        labels = posteriors?.Best ?? weights.Values;
        classScores = posteriors?.ClassScores;
    }

    /// <summary>Each class's coverage, or null for a class of which nothing is known.</summary>
    public double?[] OfClasses(PredictionSets sets)
    {
        double?[] coverages = new double?[labels.Classes];
        for (int label = 0; label < coverages.Length; label++)
        {
            double inside = TensorPrimitives.Dot<double>(labels.Column(label), sets.Chances.Column(label));
            double total = TensorPrimitives.Sum<double>(labels.Column(label));

            // The reservoir's rows are kept by class alone, so they cannot be judged by their segments' thresholds.
            if (!sets.HasOverrides && classScores?[label] is { } rows)
            {
                inside += rows.WeightInside(sets.ClassThresholds is null ? sets.Threshold : sets.ClassThresholds[label]);
                total += rows.Count * rows.WeightOfEach;
            }

            coverages[label] = total > 0 ? Math.Min(inside / total, 1) : null;
        }

        return coverages;
    }

    /// <summary>The coverage of some events.</summary>
    public double Of(PredictionSets sets, int[] events) => Math.Min(labels.Rows(events).WeightedMeanOf(sets.Chances.Rows(events)), 1);
}
