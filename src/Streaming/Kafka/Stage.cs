using System.Runtime.ExceptionServices;
using Confluent.Kafka;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Kafka;

/// <summary>
/// One member of a consumer group, with its producer, on one thread. An offset is stored only when all that came of it is delivered.
/// Any failure ends the instance, and a new one starts again from what was stored.
/// </summary>
internal abstract class Stage : IDisposable
{
    protected static readonly TimeSpan HandoverTimeout = TimeSpan.FromSeconds(8);

    private readonly Cluster cluster;
    private readonly string topic;
    private Exception? failure;
    private bool paused, joined;
    private long reportAt;

    protected Stage(Cluster cluster, string topic, string group, StageMonitor monitor)
    {
        (this.cluster, this.topic, Monitor) = (cluster, topic, monitor);
        Outbox = cluster.NewOutbox(cluster.Kafka.StageProducer());
        ConsumerConfig consuming = cluster.Kafka.Consumer(group);
        (consuming.ConsumeResultFields, consuming.EnablePartitionEof) = ("headers,timestamp", true);

        // The new group protocol calls no handler for a member that gets no partitions. Reaching the coordinator must do.
        consuming.StatisticsIntervalMs = consuming.GroupProtocol == GroupProtocol.Consumer ? 1_000 : 0;
        Consumer = cluster.NewConsumer(consuming, error => failure ??= new KafkaException(error))
            .SetStatisticsHandler((_, json) => joined |= json.Contains("\"cgrp\": { \"state\": \"up\"", StringComparison.Ordinal))
            .SetPartitionsAssignedHandler((_, partitions) => OnAssigned(partitions))
            .SetPartitionsRevokedHandler((_, partitions) => OnRevoked(partitions, stillOwned: true))
            .SetPartitionsLostHandler((_, partitions) => OnRevoked(partitions, stillOwned: false))
            .Build();
    }

    protected IConsumer<byte[], byte[]> Consumer { get; }

    protected Outbox Outbox { get; }

    protected StageMonitor Monitor { get; }

    /// <summary>How long to wait for a message, in milliseconds, before the next <see cref="Tick"/>.</summary>
    protected abstract int Patience { get; }

    public void Run(CancellationToken stop)
    {
        try
        {
            Consumer.Subscribe(topic);
            while (!stop.IsCancellationRequested)
            {
                Poll();
            }
        }
        catch (Exception error)
        {
            failure = error;
            throw;
        }
        finally
        {
            Monitor.Report(isJoined: false, lag: 0, stalledTopic: null);

            // This revokes every partition, and so hands each over before the group is left.
            Consumer.Close();
        }
    }

    public virtual void Dispose()
    {
        Consumer.Dispose();
        Outbox.Dispose();
        Monitor.Positions.Clear();
    }

    /// <summary>Takes on partitions, and says where to start each. Unset means where the group left off.</summary>
    protected abstract IEnumerable<Offset> Open(List<TopicPartition> partitions);

    /// <summary>Lets go of partitions. If <paramref name="canSave"/>, they are still this member's and its work is sound.</summary>
    protected abstract void Close(int[] partitions, bool canSave);

    protected abstract void Handle(ConsumeResult<byte[], byte[]> record);

    protected abstract void Tick(bool idle);

    protected void Store(int partition, long next)
    {
        try
        {
            Consumer.StoreOffset(new TopicPartitionOffset(topic, partition, next));
        }
        catch (KafkaException error) when (error.Error.Code == ErrorCode.Local_State)
        {
            // The partition has just gone to another member, which will repeat a little work.
        }
    }

    private void Poll()
    {
        ConsumeResult<byte[], byte[]>? record = Next();
        if ((failure ?? Outbox.Failure) is { } error)
        {
            ExceptionDispatchInfo.Throw(error);
        }

        if (record is not null)
        {
            Advance(record);
        }

        Tick(idle: record is null);
        if (paused ? Outbox.HasRoom : Outbox.IsFull)
        {
            SetPaused(!paused);
        }

        if (Environment.TickCount64 >= reportAt)
        {
            reportAt = Environment.TickCount64 + 200;
            Monitor.Report(joined, Monitor.Positions.Sum(each => Lag(each.Key, each.Value)), Outbox.StalledTopic);
        }
    }

    private ConsumeResult<byte[], byte[]>? Next()
    {
        try
        {
            return Consumer.Consume(Patience);
        }
        catch (ConsumeException error) when (!error.Error.IsFatal)
        {
            cluster.OnError(error.Error);
            return null;
        }
    }

    private long Lag(int partition, long position)
    {
        WatermarkOffsets ends = Consumer.GetWatermarkOffsets(new(topic, partition));
        return Math.Max(0, ends.High - Math.Max(position, Math.Max(ends.Low, 0)));
    }

    private void Advance(ConsumeResult<byte[], byte[]> record)
    {
        // Transaction markers and compaction leave gaps too. Only those below the log's start are messages that were deleted unread.
        if (Monitor.Positions.GetValueOrDefault(record.Partition, -1) is >= 0 and var expected && record.Offset > expected
            && Consumer.GetWatermarkOffsets(new(topic, record.Partition)).Low > expected)
        {
            Monitor.Lost(record.Partition, record.Offset - expected);
        }

        Monitor.Positions[record.Partition] = record.Offset + (record.IsPartitionEOF ? 0 : 1);
        if (!record.IsPartitionEOF)
        {
            Handle(record);
        }
    }

    // An exception must not cross librdkafka's callback, or the rebalance never ends. The next poll throws it.
    private IEnumerable<TopicPartitionOffset> OnAssigned(List<TopicPartition> partitions)
    {
        try
        {
            TopicPartitionOffset[] starts = failure is not null ? throw failure
                : [.. partitions.Zip(Open(partitions), (partition, offset) => new TopicPartitionOffset(partition, offset))];
            Array.ForEach(starts, start => Monitor.Positions[start.Partition] = start.Offset);
            SetPaused(false);
            joined = true;
            return starts;
        }
        catch (Exception error)
        {
            failure ??= error;
            return partitions.Select(partition => new TopicPartitionOffset(partition, Offset.Unset));
        }
    }

    private void OnRevoked(List<TopicPartitionOffset> partitions, bool stillOwned)
    {
        try
        {
            joined &= stillOwned;
            partitions.ForEach(partition => Monitor.Positions.TryRemove(partition.Partition, out _));
            SetPaused(false);
            Close([.. partitions.Select(partition => partition.Partition.Value)], stillOwned && failure is null && Outbox.Failure is null);
        }
        catch (Exception error)
        {
            failure ??= error;
        }
    }

    // A pause outlives a rebalance and misses new partitions. So each rebalance lifts it, and the next poll pauses afresh if it must.
    private void SetPaused(bool pause)
    {
        if (pause)
        {
            Consumer.Pause(Consumer.Assignment);
        }
        else if (paused)
        {
            Consumer.Resume(Consumer.Assignment);
        }

        paused = pause;
    }
}
