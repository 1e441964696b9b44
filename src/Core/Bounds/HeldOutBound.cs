using StreamCal.Core.Drift;
using StreamCal.Core.Numerics;
using StreamCal.Core.Thresholds;
using StreamCal.Core.Weighting.Adaptive;
using StreamCal.Core.Windows;

namespace StreamCal.Core.Bounds;

/// <summary>The expected coverage under each reading of the window, widened by sampling error and by the size of the drift.</summary>
internal static class HeldOutBound
{
    private const double MarginForDrift = 0.05;

    public static (double Lower, double Upper) Range(PredictionSets sets, Window window, Posteriors posteriors)
    {
        LabelMatrix chances = window.Ranges.ChancesInside(sets.ThresholdOf);
        double[] coverages = Array.ConvertAll(posteriors.Readings, reading => reading.WeightedMeanOf(chances));
        double noise = 1.96 * Math.Sqrt(sets.Alpha * (1 - sets.Alpha) * ((1 / posteriors.EffectiveSize) + (1.0 / window.Reservoir.Count)));
        double drift = TwoSampleTests.KolmogorovDistance(window.Neighbourhoods.SortedTopVotes, window.NeighbourIndex.Own.SortedTopVotes);
        double margin = noise + (MarginForDrift * drift);
        return (coverages.Min() - margin, coverages.Max() + margin);
    }
}
