using System.Text.Json;
using System.Text.Json.Serialization;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Checkpoints;

/// <summary>Where one model's chunks are.</summary>
internal sealed record SavedModel(string Name, long Generation, int Slot, int Chunks, long FirstOffset)
{
    public const int Slots = 4;

    public string KeyOf(int chunk) => $"{Name}/{Slot}/{chunk}";

    [JsonIgnore]
    public string ExtensionKey => $"{Name}/{Slot}/extension";

    /// <summary>
    /// An owner alternates within a pair of slots, so compaction never removes its last whole save. The next owner takes the other pair,
    /// so that late writes of the first cannot replace its own.
    /// </summary>
    public static int NextSlot(int slot, bool isSameOwner) => slot ^ (isSameOwner ? 1 : 2);
}

/// <summary>The record that makes a checkpoint count. It is written last, so a crash before it leaves the previous one in force.</summary>
internal sealed record CheckpointHead(int SchemaVersion, long Position, SavedModel[] Models)
{
    public const int Version = 1;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public static ReadOnlySpan<byte> Key => "/head"u8;

    public static CheckpointHead None { get; } = new(Version, 0, []);

    /// <exception cref="InvalidDataException">The record is damaged.</exception>
    /// <exception cref="FailureException">A later release wrote it. Carrying on would overwrite its windows.</exception>
    public static CheckpointHead FromJson(byte[] json)
    {
        try
        {
            if (JsonSerializer.Deserialize<Versioned>(json, Json) is { SchemaVersion: > Version and var newer })
            {
                throw new FailureException($"A checkpoint has version {newer}, and this release reads {Version}. Upgrade StreamCal.");
            }

            return JsonSerializer.Deserialize<CheckpointHead>(json, Json) is { SchemaVersion: Version, Position: >= 0 } head
                && head.Models.All(model => model is { Chunks: > 0 and < 100_000, Slot: >= 0 and < SavedModel.Slots, FirstOffset: >= 0 })
                && head.Models.DistinctBy(model => model.Name).Count() == head.Models.Length
                ? head
                : throw new JsonException();
        }
        catch (JsonException error)
        {
            throw new InvalidDataException("The checkpoint's head is damaged.", error);
        }
    }

    public byte[] ToJson() => JsonSerializer.SerializeToUtf8Bytes(this, Json);

    private sealed record Versioned(int SchemaVersion);
}
