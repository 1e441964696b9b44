using StreamCal.Contracts;
using StreamCal.Core.Drift;
using StreamCal.Core.Weighting;
using StreamCal.Core.Windows;

namespace StreamCal.Core.Findings;

/// <summary>A reservoir and the settings that it is used with.</summary>
internal sealed record Setup(Reservoir Reservoir, CalibrationSettings Settings);

/// <summary>A window, and all that a solve made of it.</summary>
internal sealed record Solution(Window Window, CalibrationSettings Settings, LabelWeights Weights, Level[] Levels, DriftResult Drift)
{
    /// <summary>What a level's estimates should reach. Late labels that show too much coverage lower it on purpose.</summary>
    public static double TargetOf(Level level) => 1 - level.Alpha + Math.Min(0, level.Correction ?? 0);
}

/// <summary>Every finding of the calibrator. Of two with one status, the earlier in these lists comes first in an update.</summary>
internal static class Checks
{
    private static readonly Func<Solution, Finding?>[] AtEachSolve =
    [
        SolverInfeasible.Find,
        SolverUnfinished.Find,
        CoverageShort.Find,
        CoverageAtRisk.Find,
        ModelChanged.Find,
        TrafficDrift.Find,
        ReservoirInSample.Find,
        FeatureLikeId.Find,
        ClassUndercovered.Find,
        SegmentUndercovered.Find,
        WindowSmall.Find,
        ClassAlwaysInSet.Find,
    ];

    // These run when a model is loaded, so they must take no more than a pass over its rows.
    private static readonly Func<Setup, Finding?>[] AtSetup =
    [
        ReservoirNoSkill.Find,
        AlphaLarge.Find,
        ReservoirSmall.Find,
        ReservoirClassAbsent.Find,
        ReservoirClassRare.Find,
    ];

    public static IEnumerable<Finding> OfSolution(Solution solution) => AtEachSolve.Select(find => find(solution)).OfType<Finding>();

    public static IEnumerable<Finding> OfSetup(Setup setup) => AtSetup.Select(find => find(setup)).OfType<Finding>();
}
