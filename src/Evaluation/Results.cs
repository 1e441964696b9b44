using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using StreamCal.Contracts;

namespace StreamCal.Evaluation;

/// <summary>What evaluate prints as JSON, and what its report draws.</summary>
internal abstract record EvaluationResult(string Mode)
{
    public int SchemaVersion { get; } = 1;

    public required string Model { get; init; }

    public required Verdict Verdict { get; init; }

    /// <summary>Those of the verdict's method.</summary>
    public required FindingResult[] Findings { get; init; }
}

/// <summary>Whether to use StreamCal on events like these, by the first alpha. The settings are for a model.json.</summary>
internal sealed record Verdict(Decision Decision, string Headline, string[] Reasons, string Method, JsonObject Settings);

[JsonConverter(typeof(JsonStringEnumConverter<Decision>))]
internal enum Decision
{
    [JsonStringEnumMemberName("use")]
    Use,

    [JsonStringEnumMemberName("optional")]
    Optional,

    [JsonStringEnumMemberName("not-enough")]
    NotEnough,

    [JsonStringEnumMemberName("do-not-use")]
    DoNotUse,

    [JsonStringEnumMemberName("too-few-labels")]
    TooFewLabels,
}

/// <summary>A finding with its last message, and the share of updates that had it.</summary>
internal sealed record FindingResult(string Code, string Message, UpdateStatus? Status, double Share);

internal sealed record ReplayResult(
    long Events,
    long Judged,
    int Window,
    int Every,
    string Score,
    Dictionary<string, long> ClassEvents,
    string? SegmentBy,
    Dictionary<string, long> SegmentEvents,
    MethodResult[] Results,
    DriftPoint[] Drift,
    IReadOnlyList<string> Warnings) : EvaluationResult("replay");

internal sealed record MethodResult(
    string Method,
    double Alpha,
    double Coverage,
    double Gap,
    double MeanSetSize,
    double EmptyShare,
    Dictionary<string, double?> ClassCoverage,
    Dictionary<string, double?> SegmentCoverage,
    TimelinePoint[] Timeline);

internal sealed record TimelinePoint(long Events, double Coverage, double MeanSetSize, double Lower, double Upper);

internal sealed record DriftPoint(long Events, bool Detected, double PValue, double NovelShare);

internal sealed record SplitsResult(int Events, int Splits, int Seed, int Tested, string Score, SplitSummary[] Results)
    : EvaluationResult("splits");

internal sealed record SplitSummary(string Method, int Window, double Alpha, Spread Coverage, Spread MeanSetSize, Spread Gap);

internal sealed record Spread(double Mean, double LowerQuartile, double UpperQuartile);
