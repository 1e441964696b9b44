using System.IO.Hashing;
using System.Text;
using StreamCal.Streaming.Records;

namespace StreamCal.Streaming.Ingest;

/// <summary>The value of a routed record: a version, then messages of one model as they came. The key is the model's name.</summary>
internal sealed class RoutedBatch : IDisposable
{
    private const byte Version = 1;

    private readonly RecordWriter writer = new();

    public RoutedBatch() => writer.WriteByte(Version);

    public int Size => writer.Length;

    /// <summary>Checkpoints are found by this, so it must never be worked out otherwise.</summary>
    public static int PartitionOf(string model, int partitions) =>
        (int)(XxHash32.HashToUInt32(Encoding.UTF8.GetBytes(model)) % (uint)partitions);

    /// <exception cref="InvalidDataException">The record is damaged, or is not a batch.</exception>
    public static List<Arrival> Read(byte[] record, string? topic = null)
    {
        var reader = new RecordReader(record);
        return reader.ReadByte() == Version
            ? reader.ReadToEnd(each => Arrival.Read(each, topic))
            : throw new InvalidDataException("The record's version is unknown.");
    }

    public void Add(Arrival arrival) => arrival.Write(writer);

    public byte[] ToArray() => writer.Written.ToArray();

    public void Dispose() => writer.Dispose();
}
