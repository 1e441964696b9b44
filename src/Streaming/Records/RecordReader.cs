using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;

namespace StreamCal.Streaming.Records;

/// <summary>
/// Reads the parts of StreamCal's binary formats, all little-endian. No length is believed beyond the bytes that are left, and any
/// damage is an <see cref="InvalidDataException"/>. Unlike <see cref="BinaryReader"/>, it hands out blocks without copying them.
/// </summary>
internal sealed class RecordReader(ReadOnlyMemory<byte> bytes)
{
    private ReadOnlyMemory<byte> rest = bytes;

    public bool IsAtEnd => rest.IsEmpty;

    public byte ReadByte() => Take(1).Span[0];

    public bool ReadBoolean() => ReadByte() != 0;

    public int ReadInt32() => BinaryPrimitives.ReadInt32LittleEndian(Take(sizeof(int)).Span);

    public long ReadInt64() => BinaryPrimitives.ReadInt64LittleEndian(Take(sizeof(long)).Span);

    public float ReadSingle() => BitConverter.Int32BitsToSingle(ReadInt32());

    public double ReadDouble() => BitConverter.Int64BitsToDouble(ReadInt64());

    public int Read7BitEncodedInt() => Read7BitEncodedInt64() is >= 0 and <= int.MaxValue and var value ? (int)value : throw Damaged();

    public long Read7BitEncodedInt64()
    {
        ReadOnlySpan<byte> span = rest.Span;
        long value = 0;
        for (int at = 0; at < Math.Min(span.Length, 10); at++)
        {
            value |= (long)(span[at] & 0x7F) << (7 * at);
            if (span[at] < 0x80)
            {
                rest = rest[(at + 1)..];
                return value;
            }
        }

        throw Damaged();
    }

    public DateTimeOffset ReadTime() =>
        ReadInt64() is >= 0 and var ticks && ticks <= DateTime.MaxValue.Ticks ? new(ticks, TimeSpan.Zero) : throw Damaged();

    /// <summary>The block is part of the record, and keeps all of the record in memory.</summary>
    public ReadOnlyMemory<byte> ReadBlock() => Take(Read7BitEncodedInt());

    public string ReadText() => Encoding.UTF8.GetString(ReadBlock().Span);

    public T[] ReadNumbers<T>()
        where T : struct => MemoryMarshal.Cast<byte, T>(ReadBlock().Span).ToArray();

    public T[] ReadList<T>(Func<RecordReader, T> read)
    {
        int count = Read7BitEncodedInt();
        if (count > rest.Length)
        {
            throw Damaged();
        }

        T[] items = count == 0 ? [] : new T[count];
        for (int at = 0; at < count; at++)
        {
            items[at] = read(this);
        }

        return items;
    }

    public List<T> ReadToEnd<T>(Func<RecordReader, T> read)
    {
        List<T> items = [];
        while (!IsAtEnd)
        {
            items.Add(read(this));
        }

        return items;
    }

    private static InvalidDataException Damaged() => new("The record is damaged.");

    private ReadOnlyMemory<byte> Take(int count)
    {
        ReadOnlyMemory<byte> taken = count <= rest.Length ? rest[..count] : throw Damaged();
        rest = rest[count..];
        return taken;
    }
}
