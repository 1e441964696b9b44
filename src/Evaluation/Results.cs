namespace StreamCal.Evaluation;

/// <summary>What evaluate prints as JSON, and what its report draws.</summary>
internal abstract record EvaluationResult(string Mode)
{
    public int SchemaVersion { get; } = 1;
}

internal sealed record ReplayResult(
    long Events,
    long Judged,
    int Window,
    int Every,
    string Score,
    Dictionary<string, long> ClassEvents,
    MethodResult[] Results,
    DriftPoint[] Drift,
    IReadOnlyList<string> Warnings) : EvaluationResult("replay");

internal sealed record MethodResult(
    string Method, double Alpha, double Coverage, double MeanSetSize, double EmptyShare, Dictionary<string, double?> ClassCoverage,
    TimelinePoint[] Timeline);

internal sealed record TimelinePoint(long Events, double Coverage, double MeanSetSize, double Lower, double Upper);

internal sealed record DriftPoint(long Events, bool Detected, double PValue, double NovelShare);

internal sealed record SplitsResult(int Events, int Splits, int Seed, int Tested, string Score, SplitSummary[] Results)
    : EvaluationResult("splits");

internal sealed record SplitSummary(string Method, int Window, double Alpha, Spread Coverage, Spread MeanSetSize, Spread Gap);

internal sealed record Spread(double Mean, double LowerQuartile, double UpperQuartile);
