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

    // Features that differ at this level raise no alarm alone, but they are the likelier cause of a change in the probabilities.
    private const double Suspicion = 1e-3;

    // Bonferroni's correction: four tests of the features, and one of the probabilities.
    private const int Tests = 5;

    // With more evidence than this, differences too small to matter would become significant.
    private const double MaxEffectiveSize = 750;

    private const double NovelRank = 0.99;

    public static DriftResult Run(Window window, LabelMatrix weights)
    {
        Reservoir reservoir = window.Reservoir;
        Neighbourhoods seen = window.Neighbourhoods;
        Neighbourhoods usual = window.NeighbourIndex.Own;
        double size = Math.Min(MaxEffectiveSize, 1 / ((1.0 / seen.Count) + (1.0 / usual.Count)));
        FeatureMove[] moves = FeatureShifts.Of(reservoir).Largest(window, size);
        (double PValue, double Agreement) probabilities =
            reservoir.HasProbabilities ? reservoir.Derived(() => new ProbabilityTest(reservoir, usual)).Run(window, size) : (1, 1);
        double ofFeatures = Tests * Math.Min(moves[0].PValue, CompareNeighbourhoods(seen, usual, window.Classes, size));
        double pValue = Math.Min(1, Math.Min(ofFeatures, Tests * probabilities.PValue));
        var report = new DriftReport
        {
            Detected = pValue < Significance,
            PValue = pValue,
            NovelShare = NovelShare(seen, usual),
            ClassShares = reservoir.Classes.Zip(Posteriors.Of(window)?.ClassShares ?? weights.ColumnMeans()).ToDictionary(),
            Features = Array.ConvertAll(moves, move => move.Shift),
        };

        // Where all rows are alike, as with probabilities alone, nothing can show that the inputs stayed as they were.
        bool hasFeatures = usual.MeanReach > 0;
        bool featuresLookUsual = hasFeatures && ofFeatures >= Suspicion;
        return new DriftResult(report)
        {
            TrafficChanged = report.Detected && !featuresLookUsual,
            OnlyProbabilitiesChanged = report.Detected && featuresLookUsual,
            Moved = [.. moves.Where(move => move.PValue < Suspicion).Select(move => move.Shift)],
            Remoteness = hasFeatures ? seen.MeanReach / usual.MeanReach : 1,
            Agreement = hasFeatures ? probabilities.Agreement : 1,
        };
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

    private static double CompareNeighbourhoods(Neighbourhoods seen, Neighbourhoods usual, int classes, double size)
    {
        double ofReach = TwoSampleTests.KolmogorovSmirnov(seen.SortedReach, usual.SortedReach, size);
        double ofTopVotes = TwoSampleTests.KolmogorovSmirnov(seen.SortedTopVotes, usual.SortedTopVotes, size);
        double ofVotedClass = TwoSampleTests.ChiSquare(seen.VotedClass, usual.VotedClass, classes, size);
        return Math.Min(ofReach, Math.Min(ofTopVotes, ofVotedClass));
    }

    private static double NovelShare(Neighbourhoods seen, Neighbourhoods usual)
    {
        double far = usual.SortedReach[(int)Math.Ceiling(NovelRank * (usual.Count - 1))];
        return (double)seen.SortedReach.Count(reach => reach > far) / seen.Count;
    }
}
