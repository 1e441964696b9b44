using System.Text;
using Confluent.Kafka;
using StreamCal.Formats.Messages;
using StreamCal.Streaming.Records;

namespace StreamCal.Streaming.Ingest;

/// <summary>A message of an input topic as it came, and where it came from.</summary>
internal sealed record Arrival(ReadOnlyMemory<byte> Value, byte[]? Key, (string Name, byte[] Value)[] Headers)
{
    /// <summary>Just under the most that Kafka takes by default, which leaves room to forward or reject it.</summary>
    public const int MaxBytes = 1_000_000;

    private const int BytesForEachHeader = 12;
    private const string UnreadableHeader = "streamcal-unreadable";

    // No partition comes near 2^48 messages, so the partition's number has the bits above to itself.
    private const int OffsetBits = 48;

    /// <summary>Null where it was not stored, which means the worker's own input topic.</summary>
    public string? Topic { get; init; }

    public int Partition { get; init; }

    public long Offset { get; init; }

    /// <summary>Kafka's timestamp, in milliseconds. It is the same each time the message is read, but may be far from true.</summary>
    public long Stamp { get; init; }

    /// <summary>The stamp, but no later than when the message was first read.</summary>
    public DateTimeOffset Time { get; init; }

    public int Size
    {
        get
        {
            int size = Value.Length + (Key?.Length ?? 0);
            foreach ((string name, byte[] value) in Headers)
            {
                size += BytesForEachHeader + Encoding.UTF8.GetByteCount(name) + value.Length;
            }

            return size;
        }
    }

    /// <summary>Whether this only stands for a message that the router has rejected.</summary>
    public bool IsPlaceholder => Value.IsEmpty && Headers is [(UnreadableHeader, _)];

    public static Arrival Of(ConsumeResult<byte[], byte[]> record, string topic, DateTimeOffset now)
    {
        Message<byte[], byte[]> message = record.Message;
        long stamp = message.Timestamp.UnixTimestampMs;
        long nowStamp = now.ToUnixTimeMilliseconds();
        (string, byte[])[] headers =
            message.Headers is { Count: > 0 } given ? [.. given.Select(each => (each.Key, each.GetValueBytes() ?? []))] : [];
        return new(message.Value, message.Key, headers)
        {
            Topic = topic,
            Partition = record.Partition,
            Offset = record.Offset,
            Stamp = stamp,
            Time = DateTimeOffset.FromUnixTimeMilliseconds(stamp > 0 ? Math.Min(stamp, nowStamp) : nowStamp),
        };
    }

    /// <summary>Every partition counts its offsets from 0, so an offset alone would give many events the same draw.</summary>
    public InputMessage ToInput() => new(Value, Headers, Offset + ((long)Partition << OffsetBits), Time);

    /// <summary>Goes to the owner in place of a message that cannot be forwarded, so that the loss counts against its model.</summary>
    public Arrival ToPlaceholder() => this with { Value = default, Key = null, Headers = [(UnreadableHeader, [])] };

    public string? Header(string name) => Headers.Length == 0 ? null : ToInput().Header(name);

    public Message<byte[], byte[]> ToMessage()
    {
        var message = new Message<byte[], byte[]> { Key = Key!, Value = Value.ToArray(), Headers = [] };
        Array.ForEach(Headers, header => message.Headers.Add(header.Name, header.Value));
        return message;
    }

    public static Arrival Read(RecordReader reader, string? topic = null)
    {
        int partition = reader.Read7BitEncodedInt();
        long offset = reader.Read7BitEncodedInt64();
        long stamp = reader.ReadInt64();
        DateTimeOffset time = reader.ReadTime();
        byte[]? key = reader.ReadBoolean() ? reader.ReadBlock().ToArray() : null;
        ReadOnlyMemory<byte> value = reader.ReadBlock();
        return new(value, key, reader.ReadList(static each => (each.ReadText(), each.ReadBlock().ToArray())))
        {
            Topic = topic,
            Partition = partition,
            Offset = offset,
            Stamp = stamp,
            Time = time,
        };
    }

    public void Write(RecordWriter writer)
    {
        writer.Write7BitEncoded(Partition);
        writer.Write7BitEncoded(Offset);
        writer.WriteInt64(Stamp);
        writer.WriteTime(Time);
        writer.WriteBoolean(Key is not null);
        if (Key is not null)
        {
            writer.WriteBlock(Key);
        }

        writer.WriteBlock(Value.Span);
        writer.Write7BitEncoded(Headers.Length);
        foreach ((string name, byte[] value) in Headers)
        {
            writer.WriteText(name);
            writer.WriteBlock(value);
        }
    }
}
