using StreamCal.Contracts;
using StreamCal.Core.Bounds;
using StreamCal.Core.Thresholds;
using StreamCal.Core.Weighting;
using StreamCal.Core.Windows;

namespace StreamCal.Core.Levels;

/// <summary>Turns a window's label weights into levels: the thresholds, and how each class and segment fares under them.</summary>
internal sealed class LevelSolver(Window window, LabelWeights weights, CalibrationSettings settings, Segment[]? segments)
{
    // Estimates are good to about 0.01, and an update may hold thousands of them.
    private const int Digits = 4;

    private readonly IThresholdRule rule = weights.RuleFor(window);
    private readonly CoverageEstimate estimate = new(window, weights);

    /// <summary>The thresholds for a coverage of 1 − alpha + correction, reported under alpha.</summary>
    /// <param name="alpha">The share of true labels that the sets may miss.</param>
    /// <param name="correction">What late labels add to the coverage that is solved for.</param>
    /// <param name="describe">Gives the level of some sets, with its coverage bounds.</param>
    public Level Solve(double alpha, double correction, Func<PredictionSets, Level> describe)
    {
        window.Loop.ThrowIfCancelled();
        var sets = new PredictionSets(window, rule, alpha, correction, settings.PerClass);
        Dictionary<string, SegmentLevel>? bySegment = segments is null ? null : [];
        foreach (Segment segment in segments ?? [])
        {
            bySegment![segment.Name] = SolveSegment(sets, segment);
        }

        double?[] byClass = estimate.OfClasses(sets);
        return describe(sets) with
        {
            ClassCoverage = Array.ConvertAll(byClass, each => each is { } coverage ? Math.Round(coverage, Digits) : each),
            EmptyShare = Math.Round(sets.EmptyShare, Digits),
            Segments = bySegment,
            Correction = correction == 0 ? null : correction,
        };
    }

    private SegmentLevel SolveSegment(PredictionSets sets, Segment segment)
    {
        double? own = settings.PerSegment ? rule.Threshold(sets.Alpha - sets.Correction, segment.Events) : null;
        if (own is { } threshold)
        {
            // A level describes the sets as they are served.
            sets.Override(segment.Events, threshold);
        }

        double coverage = Math.Round(estimate.Of(sets, segment.Events), Digits);
        return new SegmentLevel { Events = segment.Events.Length, Coverage = coverage, Threshold = own };
    }
}
