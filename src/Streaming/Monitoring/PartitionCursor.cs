namespace StreamCal.Streaming.Monitoring;

/// <summary>How far a stage has read in one of its partitions. The stage's thread writes, and any may read.</summary>
internal sealed class PartitionCursor(string topic, int partition, long start)
{
    private long next = start;
    private long lag;

    public string Topic { get; } = topic;

    public int Partition { get; } = partition;

    /// <summary>The next offset to read. It is negative while that is unknown.</summary>
    public long Next { get => Volatile.Read(ref next); set => Volatile.Write(ref next, value); }

    /// <summary>The messages that wait to be read, as of the last fetch.</summary>
    public long Lag { get => Volatile.Read(ref lag); set => Volatile.Write(ref lag, value); }
}
