using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Ingest;

/// <summary>
/// Keeps the router within reach of this worker's own windows, for the embedded broker alone: it drops all but the newest 5 MiB
/// of a partition. On a real cluster, waiting would only let one busy model hold up the others.
/// </summary>
internal sealed class Pacer(StageMonitor owner)
{
    private const int MostUnreadBytes = 3 << 20, MostWaitMilliseconds = 5_000;

    private readonly List<(int Partition, Task<long> Offset, int Bytes)> unread = [];

    public void Sent(int partition, Task<long> offset, int bytes) => unread.Add((partition, offset, bytes));

    /// <summary>The wait is bounded, since the router must go on polling.</summary>
    public void WaitForRoom()
    {
        for (int waited = 0; waited < MostWaitMilliseconds && IsFarAhead(); waited++)
        {
            Thread.Sleep(1);
        }
    }

    private bool IsFarAhead()
    {
        // Until the windows have joined their group, any partition may turn out to be theirs.
        bool joined = owner.IsJoined;
        unread.RemoveAll(record => owner.Positions.TryGetValue(record.Partition, out long next)
            ? record.Offset.IsCompletedSuccessfully && record.Offset.Result < next
            : joined);
        return unread.AggregateBy(record => record.Partition, 0L, (bytes, record) => bytes + record.Bytes)
            .Any(each => each.Value > MostUnreadBytes);
    }
}
