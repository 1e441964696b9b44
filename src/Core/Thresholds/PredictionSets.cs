using System.Numerics.Tensors;
using StreamCal.Contracts;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Thresholds;

/// <summary>
/// The thresholds for one alpha, and the sets that they give the window: <see cref="Inside"/> is 1 for a label in its event's set.
/// </summary>
internal sealed record PredictionSets(double Alpha, double? Threshold, double?[]? ClassThresholds, LabelMatrix Inside)
{
    public double MeanSize => TensorPrimitives.Sum<double>(Inside.Values) / Inside.Events;

    public double EmptyShare => 1 - (TensorPrimitives.Sum<double>(Inside.RowMaxima()) / Inside.Events);

    /// <summary>The sets by the paper's rule.</summary>
    public static PredictionSets Of(LabelMatrix scores, LabelMatrix weights, double alpha, bool perClass = false) =>
        Of(scores, new ConformalRule(scores, weights), alpha, perClass);

    public static PredictionSets Of(LabelMatrix scores, IThresholdRule rule, double alpha, bool perClass = false)
    {
        double?[]? classThresholds =
            perClass ? [.. Enumerable.Range(0, scores.Classes).Select(label => rule.ClassThreshold(alpha, label))] : null;
        var sets = new PredictionSets(alpha, rule.Threshold(alpha), classThresholds, scores.EmptyLike());
        for (int label = 0; label < scores.Classes; label++)
        {
            double? threshold = sets.ThresholdOf(label);
            Span<double> column = scores.Column(label), marks = sets.Inside.Column(label);
            for (int item = 0; item < column.Length; item++)
            {
                marks[item] = Level.Admits(threshold, column[item]) ? 1 : 0;
            }
        }

        return sets;
    }

    public double? ThresholdOf(int label) => ClassThresholds is null ? Threshold : ClassThresholds[label];
}
