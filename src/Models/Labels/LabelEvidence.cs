using StreamCal.Contracts;

namespace StreamCal.Models.Labels;

/// <summary>What a model's late labels said at one moment. Immutable, so a solve can use it on another thread.</summary>
internal sealed class LabelEvidence(LevelEvidence[] levels, PredictionPair[] pairs, IReadOnlyList<string> classes)
{
    private readonly Lazy<Finding?> bias = new(() => LabelsBiased.Find(pairs, classes));

    /// <summary>What to add to the level 1 − alpha, at most alpha either way. A biased sample may only widen the sets.</summary>
    public double CorrectionFor(double alpha)
    {
        double correction = LevelAt(alpha)?.Correction ?? 0;
        return correction < 0 && bias.Value is not null ? 0 : correction;
    }

    public MeasuredCoverage? MeasuredAt(double alpha) => LevelAt(alpha)?.Measure();

    public IEnumerable<Finding> Findings() => new[] { LabelsDisagree.Find(levels), bias.Value }.OfType<Finding>();

    private LevelEvidence? LevelAt(double alpha) => Array.Find(levels, level => level.Alpha == alpha);
}
