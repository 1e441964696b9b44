using StreamCal.Contracts;
using StreamCal.Core.Neighbours;
using StreamCal.Core.Numerics;
using StreamCal.Core.Weighting.Adaptive;
using StreamCal.Core.Windows;

namespace StreamCal.Core.Drift;

/// <summary>Compares the window with the reservoir: neighbourhoods, feature means and, if the reservoir has them, probabilities.</summary>
internal static class DriftTest
{
    // A service tests thousands of windows a day, so the usual 0.001 would raise false alarms daily.
    private const double Significance = 1e-5;

    // With more evidence than this, differences too small to matter would become significant.
    private const double MaxEffectiveSize = 750;

    public static DriftResult Run(Window window, LabelMatrix weights)
    {
        Reservoir reservoir = window.Reservoir;
        Neighbourhoods seen = window.Neighbourhoods, usual = window.NeighbourIndex.Own;
        double size = Math.Min(MaxEffectiveSize, 1 / ((1.0 / seen.Count) + (1.0 / usual.Count)));
        FeatureShift[] moved = reservoir.Derived(() => new FeatureShifts(reservoir, window.NeighbourIndex.Embedding)).Largest(window);
        double[] tests =
        [
            TwoSampleTests.KolmogorovSmirnov(seen.SortedReach, usual.SortedReach, size),
            TwoSampleTests.KolmogorovSmirnov(seen.SortedTopVotes, usual.SortedTopVotes, size),
            TwoSampleTests.ChiSquare(seen.VotedClass, usual.VotedClass, window.Classes, size),
            reservoir.FeatureNames.Count * TwoSampleTests.Bernstein(moved[0].Shift, Embedding.Clip, size),
        ];
        double ofFeatures = (tests.Length + 1) * tests.Min();
        double ofProbabilities = !reservoir.HasProbabilities ? 1
            : (tests.Length + 1) * reservoir.Derived(() => new ProbabilityTest(reservoir, usual)).PValue(window, size);
        double pValue = Math.Min(1, Math.Min(ofFeatures, ofProbabilities));
        double far = usual.SortedReach[(int)Math.Ceiling(0.99 * (usual.Count - 1))];
        var report = new DriftReport
        {
            Detected = pValue < Significance,
            PValue = pValue,
            NovelShare = (double)seen.SortedReach.Count(reach => reach > far) / seen.Count,
            ClassShares = reservoir.Classes.Zip(Posteriors.Of(window)?.ClassShares ?? weights.ColumnMeans()).ToDictionary(),
            Features = moved,
        };
        return new DriftResult(report, ofFeatures < Significance, report.Detected && ofFeatures >= Significance);
    }

    /// <summary>The report of an update that rests on no events.</summary>
    public static DriftReport WithoutEvents(Reservoir reservoir) => new()
    {
        Detected = false,
        PValue = 1,
        NovelShare = 0,
        ClassShares = reservoir.Classes.Zip(reservoir.ClassShares).ToDictionary(),
        Features = [],
    };
}
