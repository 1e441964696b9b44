using System.Buffers.Binary;
using System.IO.Hashing;
using StreamCal.Streaming.Records;

namespace StreamCal.Streaming.Checkpoints;

/// <summary>Every record of a checkpoint but its head is a version, the save's generation, a body and a checksum.</summary>
internal static class Frames
{
    public const byte ChunkVersion = 1;

    /// <summary>That of a <see cref="StateExtension"/> and of the label parts which it lists.</summary>
    public const byte ExtensionVersion = 2;

    public const int HeaderBytes = 9;

    private const int ChecksumBytes = 8;

    public static RecordWriter Start(byte version, long generation)
    {
        var writer = new RecordWriter();
        writer.WriteByte(version);
        writer.WriteInt64(generation);
        return writer;
    }

    /// <summary>Ends the record, and leaves the writer ready for the body of another with the same header.</summary>
    public static byte[] Seal(RecordWriter writer)
    {
        writer.WriteBytes(XxHash3.Hash(writer.Written));
        byte[] record = writer.Written.ToArray();
        writer.Truncate(HeaderBytes);
        return record;
    }

    public static long? GenerationOf(byte[]? record) =>
        record?.Length >= HeaderBytes + ChecksumBytes ? BinaryPrimitives.ReadInt64LittleEndian(record.AsSpan(1)) : null;

    /// <summary>The record's body.</summary>
    /// <exception cref="InvalidDataException">The record is missing or damaged.</exception>
    public static ReadOnlyMemory<byte> Open(byte[]? record, byte version)
    {
        if (record is null)
        {
            throw new InvalidDataException("A chunk is missing.");
        }

        bool isSound = GenerationOf(record) is not null && record[0] == version
            && XxHash3.Hash(record.AsSpan(..^ChecksumBytes)).AsSpan().SequenceEqual(record.AsSpan(^ChecksumBytes..));
        return isSound ? record.AsMemory(HeaderBytes..^ChecksumBytes) : throw new InvalidDataException("A chunk fails its checksum.");
    }
}
