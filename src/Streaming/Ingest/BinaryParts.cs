using System.Runtime.InteropServices;
using System.Text;

namespace StreamCal.Streaming.Ingest;

/// <summary>The parts of StreamCal's binary formats, all little-endian. No length is believed beyond the bytes that are left.</summary>
internal static class BinaryParts
{
    /// <summary>Reads a whole record, and reports any damage in one way.</summary>
    /// <exception cref="InvalidDataException">The record is damaged.</exception>
    public static T Parse<T>(ArraySegment<byte> bytes, Func<BinaryReader, T> read)
    {
        try
        {
            using var reader = new BinaryReader(new MemoryStream(bytes.Array ?? [], bytes.Offset, bytes.Count, writable: false));
            T result = read(reader);
            return reader.AtEnd() ? result : throw new InvalidDataException("The record has bytes left over.");
        }
        catch (Exception error) when (error is IOException or FormatException or ArgumentException)
        {
            throw new InvalidDataException("The record is damaged.", error);
        }
    }

    public static bool AtEnd(this BinaryReader reader) => reader.BaseStream.Position == reader.BaseStream.Length;

    public static void WriteBlock(this BinaryWriter writer, ReadOnlySpan<byte> bytes)
    {
        writer.Write7BitEncodedInt(bytes.Length);
        writer.Write(bytes);
    }

    public static byte[] ReadBlock(this BinaryReader reader) => reader.ReadBytes(reader.ReadCount());

    public static string ReadText(this BinaryReader reader) => Encoding.UTF8.GetString(reader.ReadBlock());

    public static T[] ReadNumbers<T>(this BinaryReader reader)
        where T : struct => MemoryMarshal.Cast<byte, T>(reader.ReadBlock().AsSpan()).ToArray();

    public static void WriteTime(this BinaryWriter writer, DateTimeOffset time) => writer.Write(time.UtcTicks);

    public static DateTimeOffset ReadTime(this BinaryReader reader) => new(reader.ReadInt64(), TimeSpan.Zero);

    public static T[] ReadList<T>(this BinaryReader reader, Func<BinaryReader, T> read)
    {
        int count = reader.ReadCount();
        T[] items = count == 0 ? [] : new T[count];
        for (int at = 0; at < count; at++)
        {
            items[at] = read(reader);
        }

        return items;
    }

    public static List<T> ReadToEnd<T>(this BinaryReader reader, Func<BinaryReader, T> read)
    {
        List<T> items = [];
        while (!reader.AtEnd())
        {
            items.Add(read(reader));
        }

        return items;
    }

    private static int ReadCount(this BinaryReader reader) =>
        reader.Read7BitEncodedInt() is >= 0 and var count && count <= reader.BaseStream.Length - reader.BaseStream.Position ? count
        : throw new EndOfStreamException();
}
