using StreamCal.Contracts;
using StreamCal.Models.Findings;
using StreamCal.Models.Labels;

namespace StreamCal.Models.Solving;

/// <summary>What a model's stream shows beside its window. Immutable, so a solve can use it on another thread.</summary>
/// <param name="Discards">What became of recent events.</param>
/// <param name="Labels">What late labels say, if the model takes them.</param>
/// <param name="Failure">Why the last solve failed, if it did.</param>
internal sealed record StreamEvidence(DiscardSnapshot Discards, LabelEvidence? Labels = null, string? Failure = null)
{
    private static readonly string[] Codes =
        [SolveFailed.Code, EventsDiscarded.Code, VersionUnknown.Code, LabelsDisagree.Code, LabelsBiased.Code];

    public static StreamEvidence None { get; } = new(DiscardSnapshot.Empty);

    /// <summary>Whether a finding comes from the stream, and so can change while the window does not.</summary>
    public static bool Gives(Finding finding) => Codes.Contains(finding.Code);

    public IEnumerable<Finding> Findings()
    {
        Finding?[] own = [SolveFailed.Find(Failure), EventsDiscarded.Find(Discards), VersionUnknown.Find(Discards)];
        return own.OfType<Finding>().Concat(Labels?.Findings() ?? []);
    }

    public double CorrectionFor(double alpha) => Labels?.CorrectionFor(alpha) ?? 0;
}
