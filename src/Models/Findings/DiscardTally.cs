using System.Text.Json;
using System.Text.Json.Serialization;
using StreamCal.Models.Windows;

namespace StreamCal.Models.Findings;

/// <summary>
/// Counts what became of a model's recent events: as many as its window holds, and at least 1,000. They are counted in blocks, and
/// the oldest block is forgotten whole, so the state is small for any window. For one thread.
/// </summary>
internal sealed partial class DiscardTally(int window = DiscardTally.MinRecent)
{
    private const int FormatVersion = 1;
    private const int MinRecent = 1_000;
    private const int Blocks = 20;
    private const int MaxVersions = 8;
    private const int MaxVersionLength = 100;

    private readonly int recent = Math.Max(window, MinRecent);

    // The oldest first. The last is being filled.
    private readonly List<Block> blocks = [new()];

    /// <summary>Grows whenever <see cref="ToBytes"/> would give something else.</summary>
    public long Changes { get; private set; }

    /// <exception cref="InvalidDataException">The bytes are damaged, or of a newer format.</exception>
    public static DiscardTally FromBytes(ReadOnlySpan<byte> bytes, int window = MinRecent)
    {
        Stored? stored;
        try
        {
            stored = JsonSerializer.Deserialize(bytes, StoredJson.Default.Stored);
        }
        catch (JsonException error)
        {
            throw new InvalidDataException("The tally of discarded events is damaged.", error);
        }

        if (stored is not { Version: FormatVersion, Blocks: { Count: > 0 and <= 1_000 } saved } || !saved.TrueForAll(Block.IsSound))
        {
            throw new InvalidDataException($"The tally of discarded events is damaged, or its version is not {FormatVersion}.");
        }

        var tally = new DiscardTally(window);
        tally.blocks.Clear();
        tally.blocks.AddRange(saved);
        return tally;
    }

    /// <summary>A repeat, a late event or a lone half says nothing of bias, and must not push out what does.</summary>
    public void Count(Outcome outcome)
    {
        Block newest = blocks[^1];
        switch (outcome)
        {
            case Outcome.Accepted:
                newest.Accepted++;
                break;
            case Outcome.Rejected:
                newest.Rejected++;
                break;
            case Outcome.IdReused:
                newest.IdReused++;
                break;
            default:
                return;
        }

        Changes++;
        if (newest.Total >= recent / Blocks)
        {
            StartBlock();
        }
    }

    /// <summary>Notes the version that an event named, for a model that has no version folders.</summary>
    public void SawVersion(string version)
    {
        List<string> versions = blocks[^1].Versions;
        string kept = version.Length > MaxVersionLength ? string.Concat(version.EnumerateRunes().Take(MaxVersionLength / 2)) : version;
        if (versions.Count < MaxVersions && !versions.Contains(kept))
        {
            versions.Add(kept);
            Changes++;
        }
    }

    public DiscardSnapshot Snapshot() => new(
        blocks.Sum(block => block.Accepted),
        blocks.Sum(block => block.Rejected),
        blocks.Sum(block => block.IdReused),
        [.. blocks.SelectMany(block => block.Versions).Distinct().Order(StringComparer.Ordinal)]);

    public byte[] ToBytes() => JsonSerializer.SerializeToUtf8Bytes(new Stored(FormatVersion, blocks), StoredJson.Default.Stored);

    private void StartBlock()
    {
        while (blocks.Skip(1).Sum(block => block.Total) >= recent)
        {
            blocks.RemoveAt(0);
        }

        blocks.Add(new Block());
    }

    private sealed class Block
    {
        private const int MaxCount = 100_000;

        public int Accepted { get; set; }

        public int Rejected { get; set; }

        public int IdReused { get; set; }

        public List<string> Versions { get; set; } = [];

        [JsonIgnore]
        public int Total => Accepted + Rejected + IdReused;

        public static bool IsSound(Block? block) =>
            block is { Accepted: >= 0 and <= MaxCount, Rejected: >= 0 and <= MaxCount, IdReused: >= 0 and <= MaxCount }
            && block.Versions?.TrueForAll(version => version is not null) == true;
    }

    private sealed record Stored(int Version, List<Block>? Blocks);

    [JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase)]
    [JsonSerializable(typeof(Stored))]
    private sealed partial class StoredJson : JsonSerializerContext;
}
