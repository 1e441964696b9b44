using System.Buffers.Binary;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using StreamCal.Core;
using StreamCal.Formats.Events;
using StreamCal.Models.Windows;
using StreamCal.Streaming.Ingest;
using StreamCal.Streaming.Windows;

namespace StreamCal.Streaming.Checkpoints;

/// <summary>
/// A model's state as records that each fit in a Kafka message. A chunk is a version, the save's generation, whole items, and a checksum.
/// Each item starts with its kind: the counters come first, then the window's events, then the KServe halves that wait.
/// </summary>
internal static class Chunks
{
    private const int TargetBytes = 256 << 10, HeaderBytes = 9, ChecksumBytes = 8;

    private enum Kind : byte
    {
        Counters = 1,
        Entry = 2,
        Half = 3,
    }

    public static IEnumerable<byte[]> Write(ModelState state, long generation)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write((byte)CheckpointHead.Version);
        writer.Write(generation);
        WriteCounters(writer, state);
        foreach (WindowEntry entry in state.Entries)
        {
            if (bytes.Length >= TargetBytes)
            {
                yield return Seal(bytes);
            }

            WriteEntry(writer, entry);
        }

        foreach (Arrival half in state.Halves)
        {
            if (bytes.Length > HeaderBytes && bytes.Length + half.Size >= TargetBytes)
            {
                yield return Seal(bytes);
            }

            writer.Write((byte)Kind.Half);
            half.Write(writer);
        }

        yield return Seal(bytes);
    }

    public static long? GenerationOf(byte[]? chunk) =>
        chunk is [CheckpointHead.Version, ..] and { Length: >= HeaderBytes + ChecksumBytes }
            ? BinaryPrimitives.ReadInt64LittleEndian(chunk.AsSpan(1))
            : null;

    /// <exception cref="InvalidDataException">A chunk is missing or damaged.</exception>
    public static ModelState Read(IEnumerable<byte[]?> chunks)
    {
        List<object> items = [.. chunks.SelectMany(chunk => BinaryParts.Parse(Open(chunk), reader => reader.ReadToEnd(ReadItem)))];
        return items is [ModelState counters, ..]
            ? counters with { Entries = [.. items.OfType<WindowEntry>()], Halves = [.. items.OfType<Arrival>()] }
            : throw new InvalidDataException("The first chunk has no counters.");
    }

    private static byte[] Seal(MemoryStream bytes)
    {
        bytes.Write(XxHash3.Hash(bytes.GetBuffer().AsSpan(0, (int)bytes.Length)));
        byte[] chunk = bytes.ToArray();
        bytes.SetLength(HeaderBytes);
        return chunk;
    }

    private static ArraySegment<byte> Open(byte[]? chunk) =>
        GenerationOf(chunk) is not null
            && XxHash3.Hash(chunk.AsSpan(..^ChecksumBytes)).AsSpan().SequenceEqual(chunk.AsSpan(^ChecksumBytes..))
            ? new ArraySegment<byte>(chunk!)[HeaderBytes..^ChecksumBytes]
            : throw new InvalidDataException(chunk is null ? "A chunk is missing." : "A chunk fails its checksum.");

    private static object ReadItem(BinaryReader reader) => (Kind)reader.ReadByte() switch
    {
        Kind.Counters => ReadCounters(reader),
        Kind.Entry => ReadEntry(reader),
        Kind.Half => Arrival.Read(reader),
        _ => throw new InvalidDataException("An item's kind is unknown."),
    };

    private static void WriteCounters(BinaryWriter writer, ModelState state)
    {
        writer.Write((byte)Kind.Counters);
        writer.Write(state.Fingerprint);
        writer.Write(state.Counted);
        writer.Write(state.Published.Sequence);
        writer.Write(state.Published.Counted);
        writer.Write(state.Published.Revision);
        writer.WriteTime(state.NewestArrival);
        writer.Write7BitEncodedInt(state.Marks.Length);
        foreach (OriginMark mark in state.Marks)
        {
            writer.Write(mark.Partition);
            writer.Write(mark.Offset);
            writer.Write(mark.NewestStamp);
        }
    }

    private static ModelState ReadCounters(BinaryReader reader) => new(
        reader.ReadText(),
        reader.ReadInt64(),
        new Publication(reader.ReadInt64(), reader.ReadInt64(), reader.ReadText()),
        reader.ReadTime(),
        reader.ReadList(each => new OriginMark(each.ReadInt32(), each.ReadInt64(), each.ReadInt64())),
        [],
        []);

    private static void WriteEntry(BinaryWriter writer, WindowEntry entry)
    {
        WindowEvent item = entry.Item.Event;
        writer.Write((byte)Kind.Entry);
        writer.WriteBlock(MemoryMarshal.AsBytes(item.Features.Span));
        writer.WriteBlock(MemoryMarshal.AsBytes(item.Probabilities.Span));
        writer.Write(item.Draw);
        writer.Write(item.Id ?? "");
        writer.WriteTime(item.Time ?? entry.Time);
        writer.Write7BitEncodedInt((item.Label ?? -1) + 1);
        writer.Write7BitEncodedInt(entry.Item.Missing);
        writer.WriteTime(entry.Time);
    }

    private static WindowEntry ReadEntry(BinaryReader reader)
    {
        var item = new WindowEvent(reader.ReadNumbers<float>(), reader.ReadNumbers<double>(), reader.ReadDouble())
        {
            Id = reader.ReadText() is { Length: > 0 } id ? id : null,
            Time = reader.ReadTime(),
            Label = reader.Read7BitEncodedInt() is > 0 and var label ? label - 1 : null,
        };
        return new WindowEntry(new DecodedEvent(item, reader.Read7BitEncodedInt()), reader.ReadTime());
    }
}
