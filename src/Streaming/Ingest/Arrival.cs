using System.Text;
using Confluent.Kafka;
using StreamCal.Formats.KServe;

namespace StreamCal.Streaming.Ingest;

/// <summary>A message of the input topic as it came, and where it came from.</summary>
internal sealed record Arrival(ReadOnlyMemory<byte> Value, byte[]? Key, (string Name, byte[] Value)[] Headers)
{
    /// <summary>Just under the most that Kafka takes by default, which leaves room to forward or reject it.</summary>
    public const int MostBytes = 1_000_000;

    private const int BytesForEachHeader = 12;

    public int Partition { get; init; }

    public long Offset { get; init; }

    /// <summary>Kafka's timestamp, in milliseconds. It is the same each time the message is read, but may be far from true.</summary>
    public long Stamp { get; init; }

    /// <summary>The stamp, but no later than when the message was first read.</summary>
    public DateTimeOffset Time { get; init; }

    public int Size => Value.Length + (Key?.Length ?? 0)
        + Headers.Sum(header => BytesForEachHeader + Encoding.UTF8.GetByteCount(header.Name) + header.Value.Length);

    public static Arrival Of(ConsumeResult<byte[], byte[]> record, DateTimeOffset now)
    {
        Message<byte[], byte[]> message = record.Message;
        long stamp = message.Timestamp.UnixTimestampMs;
        (string, byte[])[] headers =
            message.Headers is { Count: > 0 } given ? [.. given.Select(each => (each.Key, each.GetValueBytes() ?? []))] : [];
        return new(message.Value, message.Key, headers)
        {
            Partition = record.Partition,
            Offset = record.Offset,
            Stamp = stamp,
            Time = DateTimeOffset.FromUnixTimeMilliseconds(
                stamp > 0 ? Math.Min(stamp, now.ToUnixTimeMilliseconds()) : now.ToUnixTimeMilliseconds()),
        };
    }

    public static Arrival Read(BinaryReader reader)
    {
        (int partition, long offset, long stamp) = (reader.Read7BitEncodedInt(), reader.Read7BitEncodedInt64(), reader.ReadInt64());
        DateTimeOffset time = reader.ReadTime();
        byte[]? key = reader.ReadBoolean() ? reader.ReadBlock() : null;
        return new(reader.ReadBlock(), key, reader.ReadList(each => (each.ReadText(), each.ReadBlock())))
        {
            Partition = partition,
            Offset = offset,
            Stamp = stamp,
            Time = time,
        };
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write7BitEncodedInt(Partition);
        writer.Write7BitEncodedInt64(Offset);
        writer.Write(Stamp);
        writer.WriteTime(Time);
        writer.Write(Key is not null);
        if (Key is not null)
        {
            writer.WriteBlock(Key);
        }

        writer.WriteBlock(Value.Span);
        writer.Write7BitEncodedInt(Headers.Length);
        foreach ((string name, byte[] value) in Headers)
        {
            writer.Write(name);
            writer.WriteBlock(value);
        }
    }

    public string? Header(string name)
    {
        for (int at = Headers.Length - 1; at >= 0; at--)
        {
            if (Headers[at].Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            {
                return Encoding.UTF8.GetString(Headers[at].Value);
            }
        }

        return null;
    }

    public CloudEvent? AsCloudEvent() => Headers.Length == 0 ? null : CloudEvent.From(Header, Value);

    public Message<byte[], byte[]> ToMessage()
    {
        var message = new Message<byte[], byte[]> { Key = Key!, Value = Value.ToArray(), Headers = [] };
        Array.ForEach(Headers, header => message.Headers.Add(header.Name, header.Value));
        return message;
    }
}
