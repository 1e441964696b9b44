using System.Collections.Concurrent;

namespace StreamCal.Streaming.Monitoring;

/// <summary>What a stage tells the probes and the metrics of itself. It outlives the stage's restarts.</summary>
internal sealed class StageMonitor(IStreamMetrics metrics, TimeProvider clock, ILogger<StageMonitor> log)
{
    // As long as Kafka's own default for a consumer that has stopped polling.
    private static readonly TimeSpan StuckAfter = TimeSpan.FromMinutes(5);

    private readonly LogLimit lossLines = new(clock, log, maxLines: 5, "losses");
    private long reportedAt;
    private long lag;
    private volatile bool isJoined;
    private volatile string? stalledTopic;

    public ConcurrentDictionary<(string Topic, int Partition), PartitionCursor> Cursors { get; } = new();

    public bool IsJoined => isJoined;

    /// <summary>The messages that wait in all of the stage's partitions.</summary>
    public long Lag => Volatile.Read(ref lag);

    public bool IsStuck => Volatile.Read(ref reportedAt) is not 0 and var at && clock.GetElapsedTime(at) > StuckAfter;

    public string? ProblemWriting => stalledTopic is { } stalled ? $"Kafka does not take this worker's writes to {stalled}." : null;

    /// <summary>Why the stage that reads this topic is not at work, or null if it is.</summary>
    public string? ProblemReading(string topic) =>
        ProblemWriting ?? (isJoined && !IsStuck ? null : $"This worker is not reading {topic} yet.");

    public void Report(bool joined, long waitingMessages, string? stalled)
    {
        if (stalled is not null && stalledTopic is null)
        {
            log.WritesStalled(stalled);
        }

        isJoined = joined;
        stalledTopic = stalled;
        Volatile.Write(ref lag, waitingMessages);
        Volatile.Write(ref reportedAt, clock.GetTimestamp());
    }

    public void ReportLoss(string topic, int partition, long messages)
    {
        metrics.CountLost(topic, messages);
        if (lossLines.Allows())
        {
            log.Lost(messages, topic, partition);
        }
    }
}
