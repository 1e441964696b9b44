using System.Collections.Concurrent;
using Prometheus;

namespace StreamCal.Streaming.Monitoring;

/// <summary>What a stage tells the probes and Prometheus of itself. It outlives the stage's restarts.</summary>
internal sealed class StageMonitor(string topic, Gauge.Child lagGauge, Counter.Child lostCounter, TimeProvider clock, ILogger log)
{
    // As long as Kafka's own default for a consumer that has stopped polling.
    private static readonly TimeSpan Stuck = TimeSpan.FromMinutes(5);

    private readonly LogLimit limit = new(clock, log, most: 5, "losses");
    private long reportedAt;
    private volatile bool joined;
    private volatile string? stalled;

    /// <summary>The next offset to read in each of the stage's partitions; negative while that is unknown.</summary>
    public ConcurrentDictionary<int, long> Positions { get; } = new();

    public bool IsJoined => joined;

    public string? Problem => stalled is { } other ? $"Kafka does not take this worker's writes to {other}."
        : joined && !IsStuck ? null : $"This worker is not reading {topic} yet.";

    public double Lag => lagGauge.Value;

    public bool IsStuck => Volatile.Read(ref reportedAt) is not 0 and var at && clock.GetElapsedTime(at) > Stuck;

    public void Report(bool isJoined, long lag, string? stalledTopic)
    {
        if (stalledTopic is not null && stalled is null)
        {
            log.WritesStalled(stalledTopic);
        }

        (joined, stalled) = (isJoined, stalledTopic);
        lagGauge.Set(lag);
        Volatile.Write(ref reportedAt, clock.GetTimestamp());
    }

    public void Lost(int partition, long count)
    {
        lostCounter.Inc(count);
        if (limit.Allows())
        {
            log.Lost(count, topic, partition);
        }
    }
}
