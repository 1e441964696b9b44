using System.Text.Json;
using System.Text.Json.Serialization;
using StreamCal.Contracts;
using StreamCal.Streaming.Ingest;

namespace StreamCal.Worker.Http;

/// <summary>Why a request was refused: the cause and the cure.</summary>
internal sealed record ErrorAnswer(string Error);

/// <summary>What became of posted messages. It names up to 100 of the bad ones.</summary>
internal sealed record IntakeAnswer(int Accepted, int Rejected, IntakeError[] Errors);

internal sealed record IntakeError(int Index, string Reason);

/// <summary>One set for each event, each with its most likely label first, and how far to trust them.</summary>
internal sealed record SetsAnswer(
    string[][] Sets, long? Sequence, string Status, string Model, DateTimeOffset? NewestEvent, IReadOnlyList<Finding> Findings)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IntakeAnswer? Logged { get; init; }
}

internal sealed record StatusAnswer(
    string Brokers, string Topic, bool Ready, string? Reason, ModelAnswer[] Models, string[] ReloadErrors, Rejection[] Rejections);

internal sealed record ModelAnswer(
    string Name, string Status, string Reason, IReadOnlyList<Finding> Findings, IReadOnlyList<string> Warnings, bool Owned, string Method,
    WindowAnswer Window, long? Sequence, DateTimeOffset? Updated, DateTimeOffset? NewestEvent, LevelAnswer[]? Levels, DriftReport? Drift);

internal sealed record WindowAnswer(int? Events, int Capacity);

internal sealed record LevelAnswer(double Alpha, double? Threshold, CoverageInterval Coverage, MeasuredCoverage? Measured);

/// <summary>An event, for the OpenAPI document. The decoder reads the body itself, since features come in many shapes.</summary>
internal sealed record EventBody(
    JsonElement Probabilities, JsonElement? Features = null, string? Id = null, string? Time = null, string? Version = null,
    string? Segment = null);

/// <summary>A late label, for the OpenAPI document.</summary>
internal sealed record LabelBody(string Id, string Label, string[]? Set = null, string? Version = null);
