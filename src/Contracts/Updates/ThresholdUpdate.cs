using System.Text.Json;
using System.Text.Json.Serialization;

namespace StreamCal.Contracts;

/// <summary>One message of the thresholds topic. It holds all that a reader needs to build prediction sets.</summary>
public sealed record ThresholdUpdate
{
    private const int NewestSchemaVersion = 1;

    /// <summary>The version of this format. New fields may appear within a version; readers ignore those they do not know.</summary>
    public int SchemaVersion { get; init; } = NewestSchemaVersion;

    /// <summary>The model's name, which is also the message's key.</summary>
    public required string Model { get; init; }

    /// <summary>Only grows for a model, across restarts and owners, so that a reader can drop a stale update.</summary>
    public required long Sequence { get; init; }

    /// <summary>When the update was made.</summary>
    public required DateTimeOffset Time { get; init; }

    /// <summary>Grows when a deployment is rebuilt and <see cref="Sequence"/> starts again. Null counts as 0.</summary>
    public long? Epoch { get; init; }

    /// <summary>When the newest event behind the thresholds arrived. Null if they rest on none, or if that is not known.</summary>
    public DateTimeOffset? NewestEvent { get; init; }

    /// <summary>A hash of the reservoir's content.</summary>
    public required string Reservoir { get; init; }

    /// <summary>Whether the thresholds can be trusted.</summary>
    public required UpdateStatus Status { get; init; }

    /// <summary>What an operator should know, in words. Any status but <see cref="UpdateStatus.Ok"/> has its reason first.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>All that the update has to say, the gravest first. <see cref="Warnings"/> holds their messages.</summary>
    [JsonIgnore]
    public IReadOnlyList<Finding> Findings { get => WrittenFindings ?? []; init => WrittenFindings = value; }

    /// <summary>The text feature whose values name the levels' segments, if there is one.</summary>
    public string? SegmentBy { get; init; }

    /// <summary>The source of the label weights, such as <c>adaptive</c> or <c>kernel</c>.</summary>
    public required string Method { get; init; }

    /// <summary>The name of the score that the thresholds apply to.</summary>
    public required string Score { get; init; }

    /// <summary>The score's parameters. Null means its defaults.</summary>
    public ScoreParameters? ScoreParameters { get; init; }

    /// <summary>The classes, in the order of every array of probabilities and class thresholds.</summary>
    public required IReadOnlyList<string> Classes { get; init; }

    /// <summary>The events that the thresholds come from.</summary>
    public required WindowSummary Window { get; init; }

    /// <summary>One level for each alpha, in the order they were asked for.</summary>
    public required IReadOnlyList<Level> Levels { get; init; }

    /// <summary>How the window differs from the reservoir.</summary>
    public required DriftReport Drift { get; init; }

    /// <summary>How the label weights were found.</summary>
    public required SolverReport Solver { get; init; }

    /// <summary>Null in an update from a worker that has no codes, so that it is not passed on as one with nothing to say.</summary>
    [JsonInclude]
    [JsonPropertyName("findings")]
    internal IReadOnlyList<Finding>? WrittenFindings { get; init; }

    /// <summary>Reads an update from UTF-8 JSON.</summary>
    /// <exception cref="JsonException">The text is not a whole update, or its version is newer than this library.</exception>
    public static ThresholdUpdate FromJson(ReadOnlySpan<byte> json)
    {
        // The version is read on its own first: a newer format may lack fields that this one requires.
        int? version = JsonSerializer.Deserialize(json, UpdateJsonContext.Default.VersionOnly)?.SchemaVersion;
        if (version is not (null or NewestSchemaVersion))
        {
            throw new JsonException(
                $"The update's schemaVersion is {version}, and this library reads {NewestSchemaVersion}. Upgrade StreamCal.Contracts.");
        }

        ThresholdUpdate update = JsonSerializer.Deserialize(json, UpdateJsonContext.Default.ThresholdUpdate)
            ?? throw new JsonException("The update is null.");
        bool isWhole = update.Levels.Count > 0
            && update.Classes.All(name => name is not null)
            && update.Findings.All(finding => finding is not null)
            && update.Levels.All(level => level is not null && level.IsWhole(update.Classes.Count));
        return isWhole
            ? update with { SchemaVersion = NewestSchemaVersion }
            : throw new JsonException("The update needs at least one level, lists that match its classes, and no null entries.");
    }

    /// <summary>Writes the update as one line of UTF-8 JSON.</summary>
    public byte[] ToJson() => JsonSerializer.SerializeToUtf8Bytes(this, UpdateJsonContext.Default.ThresholdUpdate);

    /// <summary>Whether a reader that holds <paramref name="other"/>, of the same model, should take this update in its place.</summary>
    public bool Supersedes(ThresholdUpdate? other) => other is null || Sequence > other.Sequence || (Epoch ?? 0) > (other.Epoch ?? 0);

    /// <summary>This update with more findings, and with the status and warnings that follow from all of them.</summary>
    internal ThresholdUpdate WithFindings(IEnumerable<Finding> more)
    {
        Finding[] all = [.. Findings.Concat(more).OrderByDescending(finding => finding.Status ?? UpdateStatus.Ok)];
        return this with
        {
            Findings = all,
            Status = all.FirstOrDefault()?.Status ?? UpdateStatus.Ok,
            Warnings = Array.ConvertAll(all, finding => finding.Message),
        };
    }
}
