using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Routing;

/// <summary>
/// Keeps the router within reach of this worker's own windows, for the embedded broker alone: it drops all but the newest 5 MiB
/// of a partition. On a real cluster, waiting would only let one busy model hold up the others.
/// </summary>
internal sealed class Pacer(StageMonitor owner, string routedTopic)
{
    private const int MaxUnreadBytes = 2 << 20;
    private const int MaxWaitMilliseconds = 5_000;

    private readonly List<(int Partition, Task<long> Offset, int Bytes)> unread = [];

    public void Sent(int partition, Task<long> offset, int bytes) => unread.Add((partition, offset, bytes));

    /// <summary>The wait is bounded, since the router must go on polling.</summary>
    public void WaitForRoom()
    {
        for (int waited = 0; waited < MaxWaitMilliseconds && IsFarAhead(); waited++)
        {
            Thread.Sleep(1);
        }
    }

    private bool IsFarAhead()
    {
        // Until the windows have joined their group, any partition may turn out to be theirs.
        bool isJoined = owner.IsJoined;
        unread.RemoveAll(record => owner.Cursors.TryGetValue((routedTopic, record.Partition), out PartitionCursor? cursor)
            ? record.Offset.IsCompletedSuccessfully && record.Offset.Result < cursor.Next
            : isJoined);
        return unread.AggregateBy(record => record.Partition, 0L, (bytes, record) => bytes + record.Bytes)
            .Any(each => each.Value > MaxUnreadBytes);
    }
}
