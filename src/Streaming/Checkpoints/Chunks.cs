using System.Runtime.InteropServices;
using StreamCal.Core;
using StreamCal.Formats.Events;
using StreamCal.Models.Windows;
using StreamCal.Streaming.Ingest;
using StreamCal.Streaming.Records;

namespace StreamCal.Streaming.Checkpoints;

/// <summary>
/// A model's state as records that each fit in a Kafka message. A chunk's body is whole items, each of which starts with its kind:
/// the counters come first, then the window's events, then the KServe halves that wait.
/// </summary>
internal static class Chunks
{
    private const int TargetBytes = 256 << 10;

    private enum Kind : byte
    {
        Counters = 1,
        Entry = 2,
        Half = 3,
    }

    public static IEnumerable<byte[]> Write(ModelState state, long generation)
    {
        using RecordWriter writer = Frames.Start(Frames.ChunkVersion, generation);
        WriteCounters(writer, state);
        foreach (WindowEntry entry in state.Entries)
        {
            if (writer.Length >= TargetBytes)
            {
                yield return Frames.Seal(writer);
            }

            WriteEntry(writer, entry);
        }

        foreach (Arrival half in state.Halves)
        {
            if (writer.Length > Frames.HeaderBytes && writer.Length + half.Size >= TargetBytes)
            {
                yield return Frames.Seal(writer);
            }

            writer.WriteByte((byte)Kind.Half);
            half.Write(writer);
        }

        yield return Frames.Seal(writer);
    }

    /// <exception cref="InvalidDataException">A chunk is missing or damaged.</exception>
    public static ModelState Read(IEnumerable<byte[]?> chunks)
    {
        List<object> items = [.. chunks.SelectMany(chunk => new RecordReader(Frames.Open(chunk, Frames.ChunkVersion)).ReadToEnd(ReadItem))];
        return items is [ModelState counters, ..]
            ? counters with { Entries = [.. items.OfType<WindowEntry>()], Halves = [.. items.OfType<Arrival>()] }
            : throw new InvalidDataException("The first chunk has no counters.");
    }

    private static object ReadItem(RecordReader reader) => (Kind)reader.ReadByte() switch
    {
        Kind.Counters => ReadCounters(reader),
        Kind.Entry => ReadEntry(reader),
        Kind.Half => Arrival.Read(reader),
        _ => throw new InvalidDataException("An item's kind is unknown."),
    };

    private static void WriteCounters(RecordWriter writer, ModelState state)
    {
        writer.WriteByte((byte)Kind.Counters);
        writer.WriteText(state.Fingerprint);
        writer.WriteInt64(state.Counted);
        writer.WriteInt64(state.Published.Sequence);
        writer.WriteInt64(state.Published.Counted);
        writer.WriteText(state.Published.Revision);
        writer.WriteTime(state.NewestArrival);
        writer.WriteList(state.Marks, mark =>
        {
            writer.WriteInt32(mark.Partition);
            writer.WriteInt64(mark.Offset);
            writer.WriteInt64(mark.NewestStamp);
        });
    }

    private static ModelState ReadCounters(RecordReader reader) => new(
        Fingerprint: reader.ReadText(),
        Counted: reader.ReadInt64(),
        Published: new Publication(reader.ReadInt64(), reader.ReadInt64(), reader.ReadText()),
        NewestArrival: reader.ReadTime(),
        Marks: reader.ReadList(each => new OriginMark(each.ReadInt32(), each.ReadInt64(), each.ReadInt64())),
        Entries: [],
        Halves: []);

    private static void WriteEntry(RecordWriter writer, WindowEntry entry)
    {
        WindowEvent item = entry.Item.Event;
        writer.WriteByte((byte)Kind.Entry);
        writer.WriteBlock(MemoryMarshal.AsBytes(item.Features.Span));
        writer.WriteBlock(MemoryMarshal.AsBytes(item.Probabilities.Span));
        writer.WriteDouble(item.Draw);
        writer.WriteText(item.Id ?? "");
        writer.WriteTime(item.Time ?? entry.Time);
        writer.Write7BitEncoded((item.Label ?? -1) + 1);
        writer.Write7BitEncoded(entry.Item.Missing);
        writer.WriteTime(entry.Time);
    }

    private static WindowEntry ReadEntry(RecordReader reader)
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
