using System.Numerics.Tensors;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Thresholds;

/// <summary>The paper's rule: the weighted conformal rank among the scores that the events drew.</summary>
internal sealed class ConformalRule(LabelMatrix scores, LabelMatrix weights) : IThresholdRule
{
    public double? Threshold(double alpha) => WeightedQuantile.Threshold(scores.Values, weights.Values, scores.Events, alpha);

    public double? Threshold(double alpha, int[] events) =>
        WeightedQuantile.Threshold(scores.Rows(events).Values, weights.Rows(events).Values, events.Length, alpha);

    public double? ClassThreshold(double alpha, int label) =>
        WeightedQuantile.Threshold(scores.Column(label), weights.Column(label), TensorPrimitives.Sum<double>(weights.Column(label)), alpha);
}
