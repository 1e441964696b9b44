using StreamCal.Contracts;
using StreamCal.Models.Solving;
using StreamCal.Streaming.Streams;

namespace StreamCal.Streaming.Publishing;

/// <summary>
/// Publishes the updates that need no solve: the starting update, and the last thresholds again when their findings have changed.
/// The second is how every worker and every client hears that solves fail, or that all events are rejected.
/// </summary>
internal sealed class Restater(VersionState state, UpdateWriter writer, TimeProvider clock)
{
    private static readonly TimeSpan MinInterval = TimeSpan.FromSeconds(1);

    private (long EvidenceChanges, bool IsFailing) reviewed = (-1, false);
    private long? reviewedAt;

    public bool IsComing => reviewed != Present || (writer.NeedsRewrite && !Present.IsFailing);

    public bool IsDue => IsComing && (reviewedAt is not { } at || clock.GetElapsedTime(at) >= MinInterval);

    private (long EvidenceChanges, bool IsFailing) Present => (state.EvidenceChanges, state.Monitor.Failure is not null);

    private ThresholdUpdate? LastOfReservoir => writer.Last is { } last && last.Reservoir == state.Model.Reservoir.Hash ? last : null;

    public static bool HasOtherMeasure(ThresholdUpdate update, StreamEvidence evidence) =>
        update.Levels.Any(level => level.Measured != evidence.Labels?.MeasuredAt(level.Alpha));

    /// <summary>It never replaces an update that rests on events of the same reservoir, and is not needed where one is about to.</summary>
    public void PublishStart(WindowSolver solver)
    {
        ThresholdUpdate? last = LastOfReservoir;
        if (last is { Window.Size: > 0 } || state.Window.Count >= state.Model.MinEvents || solver.Start(clock) is not { } start)
        {
            return;
        }

        start = solver.Restate(start, state.Evidence(), clock);
        if (last is null || !SayTheSame(start, last))
        {
            // With no revision, the first solve is due as soon as there are events enough.
            state.Record(state.Published with { Sequence = writer.Publish(start), Revision = "" });
        }
    }

    public void Restate(WindowSolver solver)
    {
        reviewed = Present;
        reviewedAt = clock.GetTimestamp();
        ThresholdUpdate? last = LastOfReservoir;
        StreamEvidence evidence = state.Evidence();
        bool hasOtherFindings = !CodesOf(evidence.Findings()).SetEquals(CodesOf(last?.Findings.Where(StreamEvidence.Gives) ?? []));
        bool hasOtherMeasure = last is not null && HasOtherMeasure(last, evidence);
        if (hasOtherFindings || hasOtherMeasure || writer.NeedsRewrite)
        {
            ThresholdUpdate? basis = last ?? (hasOtherFindings ? null : writer.Last);
            state.Record(state.Published with { Sequence = writer.Publish(solver.Restate(basis, evidence, clock)) });
        }
    }

    private static HashSet<string> CodesOf(IEnumerable<Finding> findings) => [.. findings.Select(finding => finding.Code)];

    private static bool SayTheSame(ThresholdUpdate one, ThresholdUpdate other) =>
        (one with { Sequence = other.Sequence, Epoch = other.Epoch, Time = other.Time }).ToJson().AsSpan().SequenceEqual(other.ToJson());
}
