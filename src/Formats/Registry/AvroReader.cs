using System.Buffers.Binary;

namespace StreamCal.Formats.Registry;

/// <summary>
/// Reads the primitives of Avro's binary encoding. Apache.Avro's own decoder allocates whatever length a message claims;
/// this one only ever slices the message.
/// </summary>
internal ref struct AvroReader(ReadOnlySpan<byte> bytes)
{
    private ReadOnlySpan<byte> rest = bytes;

    public readonly bool IsAtEnd => rest.IsEmpty;

    public static InputException Mismatch(string what) =>
        new($"The Avro message does not fit its schema: {what}. Check that --schema-registry is the one that the producer uses.");

    public long ReadLong()
    {
        ulong zigzag = 0;
        for (int shift = 0; shift < 64; shift += 7)
        {
            byte next = ReadFixed(1)[0];
            zigzag |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
            {
                return (long)(zigzag >> 1) ^ -(long)(zigzag & 1);
            }
        }

        throw Mismatch("a number is too long");
    }

    public int ReadInt() =>
        ReadLong() is >= int.MinValue and <= int.MaxValue and var value ? (int)value : throw Mismatch("an int is too large");

    /// <summary>Which of a union's branches or an enum's symbols follows.</summary>
    public int ReadIndex(int count) =>
        ReadLong() is >= 0 and var index && index < count ? (int)index : throw Mismatch("a choice is out of range");

    public bool ReadBoolean() => ReadFixed(1)[0] is <= 1 and var value ? value == 1 : throw Mismatch("a boolean is neither 0 nor 1");

    public float ReadFloat() => BinaryPrimitives.ReadSingleLittleEndian(ReadFixed(sizeof(float)));

    public double ReadDouble() => BinaryPrimitives.ReadDoubleLittleEndian(ReadFixed(sizeof(double)));

    public ReadOnlySpan<byte> ReadBytes() => ReadFixed(ReadLong());

    public ReadOnlySpan<byte> ReadString() =>
        ReadBytes() is var text && System.Text.Unicode.Utf8.IsValid(text) ? text : throw Mismatch("a string is not UTF-8");

    public ReadOnlySpan<byte> ReadFixed(long length)
    {
        if (length < 0 || length > rest.Length)
        {
            throw Mismatch("it ends too soon");
        }

        ReadOnlySpan<byte> taken = rest[..(int)length];
        rest = rest[(int)length..];
        return taken;
    }

    /// <summary>The number of items in the next block of an array or map. 0 ends it.</summary>
    public long ReadBlockCount()
    {
        long count = ReadLong();
        if (count >= 0)
        {
            return count;
        }

        // A negative count is followed by the block's size in bytes.
        ReadLong();
        return count == long.MinValue ? throw Mismatch("a count is too large") : -count;
    }
}
