using System.Buffers.Binary;
using System.IO.Hashing;

namespace StreamCal.Models.Labels;

/// <summary>The frame of each stored part, little-endian: a version, the layout, the body and a checksum.</summary>
/// <param name="layout">A hash of the classes and alphas, which give the body its shape and meaning.</param>
internal sealed class PartFormat(ulong layout)
{
    private const ulong Version = 1;
    private const int HeaderBytes = 2 * sizeof(ulong);
    private const int ChecksumBytes = sizeof(ulong);

    public static ReadOnlySpan<byte> BodyOf(byte[] part) => part.AsSpan(HeaderBytes..^ChecksumBytes);

    public byte[] Seal(ReadOnlySpan<byte> body)
    {
        byte[] part = new byte[HeaderBytes + body.Length + ChecksumBytes];
        BinaryPrimitives.WriteUInt64LittleEndian(part, Version);
        BinaryPrimitives.WriteUInt64LittleEndian(part.AsSpan(sizeof(ulong)), layout);
        body.CopyTo(part.AsSpan(HeaderBytes));
        BinaryPrimitives.WriteUInt64LittleEndian(part.AsSpan(^ChecksumBytes..), ChecksumOf(part));
        return part;
    }

    /// <summary>Whether the part was written for the same classes and alphas.</summary>
    /// <exception cref="InvalidDataException">It is damaged, or of a later version.</exception>
    public bool Fits(StatePart part)
    {
        byte[] bytes = part.Bytes;
        if (bytes.Length < HeaderBytes + ChecksumBytes)
        {
            throw Damaged(part);
        }

        ulong version = BinaryPrimitives.ReadUInt64LittleEndian(bytes);
        if (version != Version)
        {
            throw new InvalidDataException($"The part {part.Name} has version {version}, and this program reads {Version}.");
        }

        if (BinaryPrimitives.ReadUInt64LittleEndian(bytes.AsSpan(^ChecksumBytes..)) != ChecksumOf(bytes))
        {
            throw Damaged(part);
        }

        return BinaryPrimitives.ReadUInt64LittleEndian(bytes.AsSpan(sizeof(ulong))) == layout;
    }

    public static InvalidDataException Damaged(StatePart part) => new($"The part {part.Name} is damaged.");

    private static ulong ChecksumOf(byte[] part) => XxHash3.HashToUInt64(part.AsSpan(..^ChecksumBytes));
}
