namespace StreamCal.Streaming.Kafka;

/// <summary>What the worker's own topics turned out to be like.</summary>
internal sealed class TopicLayout(int partitions, int maxRecordBytes = TopicPlan.MaxMessageBytes)
{
    // A checkpoint's chunks need about this much, so no worker can do with less.
    private const int MinRecordBytes = 300_000;

    private volatile int maxRecordBytes = Math.Max(maxRecordBytes, MinRecordBytes);

    /// <summary>The partitions of the routed topic.</summary>
    public int Partitions { get; } = partitions;

    /// <summary>The largest record that the routed and state topics take, as far as is known.</summary>
    public int MaxRecordBytes => maxRecordBytes;

    /// <summary>For a cluster that has refused a record and will not say what its limit is.</summary>
    public void LowerRecordLimit() => maxRecordBytes = Math.Max(MinRecordBytes, maxRecordBytes / 4 * 3);
}
