using StreamCal.Contracts;
using StreamCal.Core;
using StreamCal.Formats.Events;
using StreamCal.Models.Findings;
using StreamCal.Models.Loading;
using StreamCal.Models.Windows;

namespace StreamCal.Models.Solving;

/// <summary>
/// Turns one model's windows into updates. Files and the service both come through here. It runs one solve at a time;
/// <see cref="Start"/> and <see cref="Restate"/> are safe beside it.
/// </summary>
internal sealed class WindowSolver(Model model)
{
    // The findings that need the features as users give them. The calibrator, which has the rest, sees only numbers.
    private static readonly Func<Schema, DecodedEvent[], Finding?>[] FeatureChecks =
    [
        FeatureMissing.Find,
        FeatureUnseen.Find,
    ];

    private readonly Calibrator calibrator = model.NewCalibrator();

    /// <summary>Whether a window is a whole file, whose later rows need not be newer: it may be sorted by class.</summary>
    public bool IsBatch { get; init; }

    public ThresholdUpdate Solve(
        WindowEntry[] window, StreamEvidence evidence, long sequence, TimeProvider clock, CancellationToken cancellation)
    {
        long start = clock.GetTimestamp();
        WindowEvent[] events = Array.ConvertAll(window, entry => entry.Item.Event);
        Calibration calibration = calibrator.Calibrate(events, isRolling: !IsBatch, evidence.CorrectionFor, cancellation);
        DecodedEvent[] decoded = Array.ConvertAll(window, entry => entry.Item);
        Finding[] findings = [.. FeatureChecks.Select(find => find(model.Schema, decoded)).OfType<Finding>()];
        ThresholdUpdate update = calibration.ToUpdate(model.Name, sequence, clock.GetUtcNow(), clock.GetElapsedTime(start));
        return WithEvidence(update.WithFindings(findings), evidence);
    }

    /// <summary>The update of a model that has had no events, with sequence 0. Null if the reservoir has no probabilities.</summary>
    public ThresholdUpdate? Start(TimeProvider clock) => model.Reservoir.HasProbabilities ? WithoutEvents(clock) : null;

    /// <summary>
    /// The last thresholds and sequence, with the stream's findings made afresh: for when there is something to say and no solve.
    /// With no last update it uses the starting thresholds, or else every label.
    /// </summary>
    public ThresholdUpdate Restate(ThresholdUpdate? last, StreamEvidence evidence, TimeProvider clock)
    {
        last ??= WithoutEvents(clock);
        Finding[] kept = LegacyWarning.Find(last) is { } legacy ? [legacy] : [.. last.Findings.Where(each => !StreamEvidence.Gives(each))];
        return WithEvidence(last with { Time = clock.GetUtcNow(), Findings = kept }, evidence);
    }

    // The stream's findings go first among their equals, since they are the likelier cause of the others.
    private static ThresholdUpdate WithEvidence(ThresholdUpdate update, StreamEvidence evidence)
    {
        Level[] levels = [.. update.Levels.Select(level => level with { Measured = evidence.Labels?.MeasuredAt(level.Alpha) })];
        return (update with { Levels = levels, Findings = [.. evidence.Findings()] }).WithFindings(update.Findings);
    }

    private ThresholdUpdate WithoutEvents(TimeProvider clock) =>
        calibrator.Start().ToUpdate(model.Name, sequence: 0, clock.GetUtcNow(), TimeSpan.Zero);
}
