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

    public static PredictionSets Of(LabelMatrix scores, LabelMatrix weights, double alpha, bool perClass = false)
    {
        double? threshold = WeightedQuantile.Threshold(scores.Values, weights.Values, scores.Events, alpha);
        double?[]? classThresholds = perClass ? [.. Enumerable.Range(0, scores.Classes).Select(OfClass)] : null;
        LabelMatrix inside = scores.EmptyLike();
        for (int label = 0; label < scores.Classes; label++)
        {
            double? limit = classThresholds is null ? threshold : classThresholds[label];
            Span<double> column = scores.Column(label), marks = inside.Column(label);
            for (int item = 0; item < column.Length; item++)
            {
                marks[item] = Level.Admits(limit, column[item]) ? 1 : 0;
            }
        }

        return new(alpha, threshold, classThresholds, inside);

        double? OfClass(int label) =>
            WeightedQuantile.Threshold(
                scores.Column(label), weights.Column(label), TensorPrimitives.Sum<double>(weights.Column(label)), alpha);
    }
}
