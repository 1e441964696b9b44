using StreamCal.Streaming.Ingest;

namespace StreamCal.Streaming.Ownership;

/// <summary>Where an owner takes up a partition of the routed topic.</summary>
/// <param name="Number">The partition.</param>
/// <param name="Partitions">How many the topic has.</param>
/// <param name="Position">The next offset to read.</param>
/// <param name="ReplayEnd">The partition's end when it was taken up.</param>
internal readonly record struct PartitionStart(int Number, int Partitions, long Position, long ReplayEnd)
{
    public bool Holds(string model) => RoutedBatch.PartitionOf(model, Partitions) == Number;
}
