using StreamCal.Contracts;
using StreamCal.Core.Thresholds;
using StreamCal.Core.Weighting;
using StreamCal.Core.Weighting.Adaptive;
using StreamCal.Core.Weighting.Kernels;
using StreamCal.Core.Windows;

namespace StreamCal.Core.Bounds;

/// <summary>Gathers what each basis says about the coverage of one level's sets.</summary>
internal static class CoverageBounds
{
    public static Level Describe(PredictionSets sets, Window window, LabelWeights weights, double lossBudget)
    {
        double target = 1 - sets.Alpha, sampling = Math.Sqrt(Math.Log(2 / TheoremBound.Delta) / (2 * window.Size));
        List<CoverageInterval> intervals = [];
        if (weights.AreTrueLabels)
        {
            // The paper's equation 3, around the coverage seen: tied scores can lift that past 1 − α + 1/(n + 1).
            double seen = weights.Values.MeanOf(sets.Inside);
            double most = Math.Max(seen, target + (1.0 / (window.Size + 1)));
            intervals.Add(Interval(CoverageBasis.Supervised, (Math.Min(seen, target), most), sampling));
        }

        if (Posteriors.Of(window) is { } posteriors)
        {
            intervals.Add(Interval(CoverageBasis.HeldOut, HeldOutBound.Range(sets, window, posteriors), 0));
        }

        intervals.Add(Interval(CoverageBasis.LossBudget, LossBudgetBound.Range(sets.Inside, window.Losses, lossBudget), sampling));
        if (sets.Threshold is null)
        {
            // Every label is in every set, so there is nothing to estimate.
            intervals = intervals.ConvertAll(range => range with { Lower = 1, Upper = 1 });
        }

        // Without a kernel, Theorem 2 is left with f = 0, which gives the mean set size.
        double theorem = weights.AreTrueLabels ? 0 : weights.Theorem?.Minimise(sets.Inside) ?? sets.MeanSize;
        var gaps = intervals.ToDictionary(range => range.Basis, range => Math.Max(target - range.Lower, range.Upper - target));
        gaps[CoverageBasis.Theorem] = theorem + sampling + (2.0 / (window.Size + 1));
        return new Level
        {
            Alpha = sets.Alpha,
            Threshold = sets.Threshold,
            ClassThresholds = sets.ClassThresholds,
            MeanSetSize = sets.MeanSize,
            GapBound = theorem,
            Coverage = intervals[0],
            GapBounds = gaps,
        };
    }

    private static CoverageInterval Interval(string basis, (double Lower, double Upper) range, double margin) =>
        new() { Basis = basis, Lower = Math.Clamp(range.Lower - margin, 0, 1), Upper = Math.Clamp(range.Upper + margin, 0, 1) };
}
