using StreamCal.Core.Drift;
using StreamCal.Core.Numerics;
using StreamCal.Core.Thresholds;
using StreamCal.Core.Weighting.Adaptive;
using StreamCal.Core.Windows;

namespace StreamCal.Core.Bounds;

/// <summary>The expected coverage under each reading of the window, widened by sampling error and by the size of the drift.</summary>
internal static class HeldOutBound
{
    // The most that drift adds on each side. Its size runs from 0 to 1: how far the votes moved, or how little the events are trusted.
    private const double MarginForDrift = 0.05;

    public static (double Lower, double Upper) Range(PredictionSets sets, Window window, Posteriors posteriors)
    {
        List<double> coverages = [];
        foreach ((LabelMatrix oldMix, LabelMatrix newMix) in posteriors.Readings)
        {
            double coverage = oldMix.WeightedMeanOf(sets.Chances);
            coverages.Add(coverage);
            coverages.Add(double.Lerp(coverage, newMix.WeightedMeanOf(sets.Chances), posteriors.Mix.Plausibility));
        }

        double noise = 1.96 * Math.Sqrt(sets.Alpha * (1 - sets.Alpha) * ((1 / posteriors.EffectiveSize) + (1.0 / window.Reservoir.Count)));
        double votes = TwoSampleTests.KolmogorovDistance(window.Neighbourhoods.SortedTopVotes, window.NeighbourIndex.Own.SortedTopVotes);
        double drift = Math.Max(votes, 1 - posteriors.MeanTrust);
        double margin = noise + (MarginForDrift * drift);

        // A correction means that late labels found these readings off by that much. Either side may be right.
        return (coverages.Min() - margin - Math.Max(sets.Correction, 0), coverages.Max() + margin - Math.Min(sets.Correction, 0));
    }
}
