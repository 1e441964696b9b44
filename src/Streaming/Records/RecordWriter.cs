using System.Buffers;
using System.Buffers.Binary;
using System.Text;

namespace StreamCal.Streaming.Records;

/// <summary>Writes what <see cref="RecordReader"/> reads, into a pooled buffer.</summary>
internal sealed class RecordWriter : IDisposable
{
    private byte[] buffer = ArrayPool<byte>.Shared.Rent(4_096);

    public int Length { get; private set; }

    public ReadOnlySpan<byte> Written => buffer.AsSpan(0, Length);

    public void WriteByte(byte value) => Extend(1)[0] = value;

    public void WriteBoolean(bool value) => WriteByte(value ? (byte)1 : (byte)0);

    public void WriteInt32(int value) => BinaryPrimitives.WriteInt32LittleEndian(Extend(sizeof(int)), value);

    public void WriteInt64(long value) => BinaryPrimitives.WriteInt64LittleEndian(Extend(sizeof(long)), value);

    public void WriteSingle(float value) => WriteInt32(BitConverter.SingleToInt32Bits(value));

    public void WriteDouble(double value) => WriteInt64(BitConverter.DoubleToInt64Bits(value));

    public void Write7BitEncoded(long value)
    {
        ulong rest = (ulong)value;
        for (; rest >= 0x80; rest >>= 7)
        {
            WriteByte((byte)(rest | 0x80));
        }

        WriteByte((byte)rest);
    }

    public void WriteTime(DateTimeOffset time) => WriteInt64(time.UtcTicks);

    public void WriteBytes(ReadOnlySpan<byte> bytes) => bytes.CopyTo(Extend(bytes.Length));

    public void WriteBlock(ReadOnlySpan<byte> bytes)
    {
        Write7BitEncoded(bytes.Length);
        WriteBytes(bytes);
    }

    public void WriteText(string text) => WriteBlock(Encoding.UTF8.GetBytes(text));

    public void WriteList<T>(IReadOnlyCollection<T> items, Action<T> write)
    {
        Write7BitEncoded(items.Count);
        foreach (T item in items)
        {
            write(item);
        }
    }

    /// <summary>Forgets all but the first bytes.</summary>
    public void Truncate(int length) => Length = length;

    public void Dispose()
    {
        ArrayPool<byte>.Shared.Return(buffer);
        buffer = [];
    }

    private Span<byte> Extend(int count)
    {
        if (Length + count > buffer.Length)
        {
            byte[] larger = ArrayPool<byte>.Shared.Rent(Math.Max(Length + count, 2 * buffer.Length));
            Written.CopyTo(larger);
            ArrayPool<byte>.Shared.Return(buffer);
            buffer = larger;
        }

        Length += count;
        return buffer.AsSpan(Length - count, count);
    }
}
