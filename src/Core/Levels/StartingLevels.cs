using StreamCal.Contracts;
using StreamCal.Core.Thresholds;
using StreamCal.Core.Weighting;
using StreamCal.Core.Weighting.Kernels;
using StreamCal.Core.Windows;

namespace StreamCal.Core.Levels;

/// <summary>The levels of a model that has had no events.</summary>
internal static class StartingLevels
{
    /// <summary>Split conformal prediction on the reservoir's own rows.</summary>
    public static Level[] Frozen(Window rows, CalibrationSettings settings, Segmentation? segmentation)
    {
        using LabelWeights weights = new SupervisedWeighting().Solve(rows);
        var solver = new LevelSolver(rows, weights, settings, segmentation?.Of(rows));
        double margin = Math.Sqrt(Math.Log(2 / TheoremBound.Delta) / (2 * rows.Size));
        return [.. settings.Alphas.Select(alpha => solver.Solve(alpha, correction: 0, Describe))];

        Level Describe(PredictionSets sets)
        {
            double seen = weights.Values.MeanOf(sets.Inside);
            double lower = sets.Threshold is null ? 1 : Math.Max(0, Math.Min(seen, 1 - sets.Alpha) - margin);
            return NewLevel(sets.Alpha, lower, Math.Min(1, seen + margin), sets.MeanSize) with
            {
                Threshold = sets.Threshold,
                ClassThresholds = sets.ClassThresholds,
            };
        }
    }

    /// <summary>With nothing to go on, the only set that is sure to cover holds every label.</summary>
    public static Level[] EveryLabel(Reservoir reservoir, CalibrationSettings settings) =>
        [.. settings.Alphas.Select(alpha => NewLevel(alpha, lower: 1, upper: 1, reservoir.Classes.Count))];

    private static Level NewLevel(double alpha, double lower, double upper, double meanSetSize) => new()
    {
        Alpha = alpha,
        Threshold = null,
        MeanSetSize = meanSetSize,
        GapBound = 0,
        Coverage = new CoverageInterval { Basis = CoverageBasis.Supervised, Lower = lower, Upper = upper },
        GapBounds = new Dictionary<string, double> { [CoverageBasis.Supervised] = Math.Max(1 - alpha - lower, upper - (1 - alpha)) },
    };
}
