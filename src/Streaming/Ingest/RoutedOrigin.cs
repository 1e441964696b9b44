using StreamCal.Streaming.Records;

namespace StreamCal.Streaming.Ingest;

/// <summary>A router's reading of one partition, from when it got the partition until it lost it.</summary>
/// <param name="Partition">The partition of the input topic.</param>
/// <param name="Id">When the session began, in milliseconds, so a later one has a greater id.</param>
/// <param name="Committed">The routers' group has committed this offset, so no router reads before it unless it is told to.</param>
/// <param name="IsNewLog">Whether the session began because the topic was made again, so that its offsets are other messages.</param>
internal readonly record struct ReadSession(int Partition, long Id, long Committed, bool IsNewLog);

/// <summary>
/// Where the messages of a routed record came from. It travels in a header, so that a worker which does not know it can still
/// read the record.
/// </summary>
internal sealed record RoutedOrigin(string Topic, ReadSession[] Sessions)
{
    public const string HeaderName = "streamcal-origin";

    private const byte Version = 1;

    /// <summary>Null for a version that this release does not know. The record is then read as if it had no such header.</summary>
    /// <exception cref="InvalidDataException">The header is damaged.</exception>
    public static RoutedOrigin? Read(byte[] header)
    {
        var reader = new RecordReader(header);
        return reader.ReadByte() != Version ? null : new(reader.ReadText(), reader.ReadList(ReadSession));
    }

    public byte[] ToArray()
    {
        using var writer = new RecordWriter();
        writer.WriteByte(Version);
        writer.WriteText(Topic);
        writer.WriteList(Sessions, session =>
        {
            writer.Write7BitEncoded(session.Partition);
            writer.Write7BitEncoded(session.Id);
            writer.Write7BitEncoded(session.Committed);
            writer.WriteBoolean(session.IsNewLog);
        });
        return writer.Written.ToArray();
    }

    private static ReadSession ReadSession(RecordReader reader) =>
        new(reader.Read7BitEncodedInt(), reader.Read7BitEncodedInt64(), reader.Read7BitEncodedInt64(), reader.ReadBoolean());
}
