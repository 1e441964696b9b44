using System.IO.Hashing;
using System.Text;

namespace StreamCal.Streaming.Ingest;

/// <summary>A record of the routed topic: a version, then messages of one model as they came. Its key is the model's name.</summary>
internal sealed class RoutedBatch : IDisposable
{
    private const byte Version = 1;

    private readonly MemoryStream bytes = new();
    private readonly BinaryWriter writer;

    public RoutedBatch()
    {
        writer = new BinaryWriter(bytes);
        writer.Write(Version);
    }

    public long Size => bytes.Length;

    /// <summary>Checkpoints are found by this, so it must never be worked out otherwise.</summary>
    public static int PartitionOf(string model, int partitions) =>
        (int)(XxHash32.HashToUInt32(Encoding.UTF8.GetBytes(model)) % (uint)partitions);

    /// <exception cref="InvalidDataException">The record is damaged, or is not a batch.</exception>
    public static List<Arrival> Read(byte[] record) => BinaryParts.Parse(record, reader =>
        reader.ReadByte() == Version ? reader.ReadToEnd(Arrival.Read) : throw new InvalidDataException("The record's version is unknown."));

    public void Add(Arrival arrival) => arrival.Write(writer);

    public byte[] ToArray() => bytes.ToArray();

    public void Dispose() => writer.Dispose();
}
