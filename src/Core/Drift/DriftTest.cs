using MathNet.Numerics.Statistics;
using StreamCal.Contracts;
using StreamCal.Core.Calibrating;
using StreamCal.Core.Neighbours;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Drift;

/// <summary>Asks whether the window's neighbourhoods look like the reservoir's own. It uses no probabilities, so it serves every method.</summary>
internal static class DriftTest
{
    private const double Significance = 0.001;

    // With more evidence than this, differences too small to matter would become significant.
    private const double MostEffectiveSize = 750;

    public static DriftReport Report(Window window, LabelMatrix weights)
    {
        Reservoir reservoir = window.Reservoir;
        Neighbourhoods seen = window.Neighbourhoods, usual = window.NeighbourIndex.Own;
        double size = Math.Min(MostEffectiveSize, 1 / ((1.0 / seen.Count) + (1.0 / usual.Count)));
        double[] tests =
        [
            TwoSampleTests.KolmogorovSmirnov(seen.SortedReach, usual.SortedReach, size),
            TwoSampleTests.KolmogorovSmirnov(seen.SortedTopVotes, usual.SortedTopVotes, size),
            TwoSampleTests.ChiSquare(seen.VotedClass, usual.VotedClass, window.Classes, size),
        ];
        double pValue = Math.Min(1, tests.Length * tests.Min());
        double far = SortedArrayStatistics.QuantileCustom(usual.SortedReach, 0.99, QuantileDefinition.R7);
        return new DriftReport
        {
            Detected = pValue < Significance,
            PValue = pValue,
            NovelShare = (double)seen.Reach.Count(reach => reach > far) / seen.Count,
            ClassShares = reservoir.Classes.Zip((window.Posteriors?.Readings[3] ?? weights).ColumnMeans()).ToDictionary(),
            Features = reservoir.Derived(() => new FeatureShifts(reservoir, window.NeighbourIndex.Embedding)).Largest(window),
        };
    }
}
