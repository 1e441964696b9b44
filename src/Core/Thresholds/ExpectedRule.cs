using StreamCal.Core.Numerics;
using StreamCal.Core.Windows;

namespace StreamCal.Core.Thresholds;

/// <summary>
/// The adaptive method's rule: the least threshold whose expected coverage is 1 − alpha. Averaging over the draws takes their noise away.
/// </summary>
internal sealed class ExpectedRule(ScoreRanges ranges, LabelMatrix weights, ClassScores classScores) : IThresholdRule
{
    public double? Threshold(double alpha) => Threshold(alpha, ranges.Low, ranges.High, weights);

    public double? Threshold(double alpha, int[] events) =>
        Threshold(alpha, ranges.Low.Rows(events), ranges.High.Rows(events), weights.Rows(events));

    public double? ClassThreshold(double alpha, int label)
    {
        ClassScores.Rows rows = classScores[label];
        using var quantile = new ExpectedQuantile(weights.Events + rows.Count);
        quantile.Add(ranges.Low.Column(label), ranges.High.Column(label), weights.Column(label));

        // With no rows to learn a class from, its weights are a guess, so they must add up to what labels would need.
        double events = rows.Count > 0 ? weights.Events : quantile.TotalWeight;
        if (!WeightedQuantile.IsEnough(events, alpha))
        {
            return null;
        }

        for (int row = 0; row < rows.Count; row++)
        {
            quantile.Add(rows.Low[row], rows.High[row], rows.WeightOfEach);
        }

        // One more row, as in the conformal rank, since a quantile of few rows covers less of the next ones. The cap keeps it finite.
        double needed = (1 - alpha) * (quantile.TotalWeight + rows.WeightOfEach);
        return quantile.Find(Math.Min(needed, (1 - (alpha / 2)) * quantile.TotalWeight));
    }

    private static double? Threshold(double alpha, LabelMatrix low, LabelMatrix high, LabelMatrix weights)
    {
        if (!WeightedQuantile.IsEnough(weights.Events, alpha))
        {
            return null;
        }

        using var quantile = new ExpectedQuantile(weights.Values.Length);
        quantile.Add(low.Values, high.Values, weights.Values);
        return quantile.Find((1 - alpha) * quantile.TotalWeight);
    }
}
