using System.Runtime.ExceptionServices;
using Confluent.Kafka;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Kafka;

/// <summary>
/// One member of a consumer group, with its producers, on one thread. An offset is stored only when all that came of it is delivered.
/// Any failure ends the instance, and a new one starts again from what was stored.
/// </summary>
internal abstract class Stage : IDisposable
{
    protected static readonly TimeSpan HandoverTimeout = TimeSpan.FromSeconds(8);

    private const int ReportMilliseconds = 200;

    private readonly string? onlyTopic;
    private TrackedProducer? output;
    private string[] subscribed = [];
    private PartitionCursor? lastCursor;
    private Exception? failure;
    private bool isJoined;
    private long reportAt;

    /// <summary>A stage with an <paramref name="onlyTopic"/> is spared reading the topic's name from every record.</summary>
    protected Stage(Cluster cluster, string job, string? onlyTopic, StageMonitor monitor)
    {
        Cluster = cluster;
        Layout = cluster.Layout;
        Monitor = monitor;
        this.onlyTopic = onlyTopic;
        Producer = cluster.NewTrackedProducer(cluster.Kafka.GaplessProducer(batchBytes: Layout.MaxRecordBytes / 2));
        ConsumerConfig config = cluster.Kafka.Consumer(cluster.GroupFor(job));
        config.ConsumeResultFields = onlyTopic is null ? "all" : "headers,timestamp";
        config.EnablePartitionEof = true;

        // The new group protocol calls no handler for a member that gets no partitions, so reaching the coordinator counts as joining.
        config.StatisticsIntervalMs = config.GroupProtocol == GroupProtocol.Consumer ? 1_000 : 0;
        Consumer = cluster.NewConsumer(config, OnClientError)
            .SetStatisticsHandler((_, json) => isJoined |= json.Contains("\"cgrp\": { \"state\": \"up\"", StringComparison.Ordinal))
            .SetPartitionsAssignedHandler((_, partitions) => OnAssigned(partitions))
            .SetPartitionsRevokedHandler((_, partitions) => Guard(() => OnRevoked(partitions, stillOwned: true)))
            .SetPartitionsLostHandler((_, partitions) => Guard(() => OnRevoked(partitions, stillOwned: false)))
            .SetOffsetsCommittedHandler((_, offsets) => Guard(() => OnCommitted(offsets)))
            .Build();
    }

    protected Cluster Cluster { get; }

    protected TopicLayout Layout { get; }

    protected StageMonitor Monitor { get; }

    protected IConsumer<byte[], byte[]> Consumer { get; }

    /// <summary>For the workers' own topics, where no record may be left out.</summary>
    protected TrackedProducer Producer { get; }

    /// <summary>For updates and rejections, where a message that the broker refuses fails alone.</summary>
    protected TrackedProducer Output => output ??= Cluster.NewTrackedProducer(Cluster.Kafka.OutputProducer(), toleratesRefusals: true);

    /// <summary>What to subscribe to. It is asked for again several times a second.</summary>
    protected virtual string[] Topics => field ??= [onlyTopic!];

    /// <summary>How long to wait for a message, in milliseconds, before the next <see cref="Tick"/>.</summary>
    protected abstract int PollTimeout { get; }

    /// <summary>Whether all reading is paused, because too much waits to be written.</summary>
    protected bool IsPaused { get; private set; }

    private Exception? Failure => failure ?? Producer.Failure ?? output?.Failure;

    public void Run(CancellationToken stop)
    {
        try
        {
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
            Monitor.Report(joined: false, waitingMessages: 0, stalled: null);

            // Close alone does not leave a cooperative group if this member has no partitions, and the others would wait out its session.
            if (Monitor.Cursors.IsEmpty)
            {
                Consumer.Unsubscribe();
            }

            // This revokes every partition, and so hands each over before the group is left.
            Consumer.Close();
        }

        Drain();
    }

    public virtual void Dispose()
    {
        Consumer.Dispose();
        Producer.Dispose();
        output?.Dispose();
        Monitor.Cursors.Clear();
    }

    /// <summary>Takes on partitions, and says where to start each. Unset means where the group left off.</summary>
    protected abstract IEnumerable<Offset> Open(List<TopicPartition> partitions);

    /// <summary>Lets go of partitions. If <paramref name="canSave"/>, they are still this member's and its work is sound.</summary>
    protected abstract void Close(TopicPartition[] partitions, bool canSave);

    /// <summary>The cursor is moved past the record afterwards, unless this returns false because the record will be read again.</summary>
    protected abstract bool Handle(ConsumeResult<byte[], byte[]> record, PartitionCursor cursor);

    protected abstract void Tick(bool idle);

    /// <summary>Called a few times a second, however busy the stage is.</summary>
    protected virtual void Review()
    {
    }

    protected virtual void Committed(TopicPartitionOffset offset)
    {
    }

    /// <summary>The last chance to deliver something, after the group is left in good order.</summary>
    protected virtual void Drain()
    {
    }

    protected virtual void OnReadError(Error error, string? topic) => Cluster.OnError(error);

    protected void Store(string topic, int partition, long next)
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

    protected WatermarkOffsets EndsOf(PartitionCursor cursor) => Consumer.GetWatermarkOffsets(new(cursor.Topic, cursor.Partition));

    private void Poll()
    {
        if (Environment.TickCount64 >= reportAt)
        {
            reportAt = Environment.TickCount64 + ReportMilliseconds;
            FollowTopics();
            Review();
            Report();
        }

        ConsumeResult<byte[], byte[]>? record = Next();
        ThrowIfFailed();
        if (record is not null)
        {
            Advance(record);
        }

        Tick(idle: record is null);
        bool shouldPause = IsPaused ? !Producer.HasRoom || output is { HasRoom: false } : Producer.IsFull || output is { IsFull: true };
        if (shouldPause != IsPaused)
        {
            SetPaused(shouldPause);
        }
    }

    private void ThrowIfFailed()
    {
        if (Failure is not { } error)
        {
            return;
        }

        if (Producer.Failure?.Error.Code is ErrorCode.MsgSizeTooLarge or ErrorCode.RecordListTooLarge)
        {
            Layout.LowerRecordLimit();
        }

        ExceptionDispatchInfo.Throw(error);
    }

    private void FollowTopics()
    {
        if (Cluster.Layout != Layout)
        {
            throw new KafkaException(new Error(ErrorCode.UnknownTopicOrPart, "A topic was deleted, and has been made again"));
        }

        string[] wanted = Topics;
        if (wanted == subscribed)
        {
            return;
        }

        subscribed = wanted;
        if (wanted.Length > 0)
        {
            Consumer.Subscribe(wanted);
        }
        else
        {
            Consumer.Unsubscribe();
        }
    }

    private void Report()
    {
        long lag = 0;
        foreach ((_, PartitionCursor cursor) in Monitor.Cursors)
        {
            WatermarkOffsets ends = EndsOf(cursor);
            cursor.Lag = Math.Max(0, ends.High - Math.Max(cursor.Next, Math.Max(ends.Low, 0)));
            lag += cursor.Lag;
        }

        Monitor.Report(isJoined, lag, Producer.StalledTopic ?? output?.StalledTopic);
    }

    private ConsumeResult<byte[], byte[]>? Next()
    {
        try
        {
            return Consumer.Consume(PollTimeout);
        }
        catch (ConsumeException error) when (!error.Error.IsFatal)
        {
            OnReadError(error.Error, error.ConsumerRecord?.Topic);
            return null;
        }
    }

    private void Advance(ConsumeResult<byte[], byte[]> record)
    {
        PartitionCursor cursor = CursorOf(onlyTopic ?? record.Topic, record.Partition);
        long expected = cursor.Next;

        // Transaction markers and compaction leave gaps too. Only those below the log's start are messages that were deleted unread.
        if (expected >= 0 && record.Offset > expected && EndsOf(cursor).Low > expected)
        {
            Monitor.ReportLoss(cursor.Topic, cursor.Partition, record.Offset - expected);
        }

        if (record.IsPartitionEOF)
        {
            // If the end is before the cursor, the topic was made again. The next record's offset must still show that.
            cursor.Next = Math.Max(expected, record.Offset);
        }
        else
        {
            bool isTaken = Handle(record, cursor);
            cursor.Next = isTaken ? record.Offset + 1 : record.Offset;
        }
    }

    private PartitionCursor CursorOf(string topic, int partition)
    {
        if (lastCursor is null || lastCursor.Partition != partition || lastCursor.Topic != topic)
        {
            lastCursor = Monitor.Cursors[(topic, partition)];
        }

        return lastCursor;
    }

    private void OnClientError(Error error)
    {
        OnReadError(error, topic: null);
        if (error.IsFatal)
        {
            failure ??= new KafkaException(error);
        }
    }

    // An exception must not cross librdkafka's callback, or the rebalance never ends. The next poll throws it.
    private void Guard(Action callback)
    {
        try
        {
            callback();
        }
        catch (Exception error)
        {
            failure ??= error;
        }
    }

    private List<TopicPartitionOffset> OnAssigned(List<TopicPartition> partitions)
    {
        List<TopicPartitionOffset> starts = partitions.ConvertAll(partition => new TopicPartitionOffset(partition, Offset.Unset));
        if (failure is not null)
        {
            return starts;
        }

        Guard(() =>
        {
            if (partitions.Count > 0)
            {
                starts = [.. partitions.Zip(Open(partitions), (partition, offset) => new TopicPartitionOffset(partition, offset))];
            }

            foreach (TopicPartitionOffset start in starts)
            {
                Monitor.Cursors[(start.Topic, start.Partition)] = new PartitionCursor(start.Topic, start.Partition, start.Offset);
            }

            lastCursor = null;
            SetPaused(false);
            isJoined = true;
        });
        return starts;
    }

    private void OnRevoked(List<TopicPartitionOffset> partitions, bool stillOwned)
    {
        isJoined &= stillOwned;
        partitions.ForEach(partition => Monitor.Cursors.TryRemove((partition.Topic, partition.Partition), out _));
        SetPaused(false);
        Close([.. partitions.Select(partition => partition.TopicPartition)], canSave: stillOwned && Failure is null);
    }

    private void OnCommitted(CommittedOffsets offsets)
    {
        foreach (TopicPartitionOffsetError each in offsets.Offsets)
        {
            if (!offsets.Error.IsError && !each.Error.IsError && each.Offset >= 0)
            {
                Committed(each.TopicPartitionOffset);
            }
        }
    }

    // A pause outlives a rebalance and misses new partitions. So each rebalance lifts it, and the next poll pauses afresh if it must.
    private void SetPaused(bool pause)
    {
        if (pause)
        {
            Consumer.Pause(Consumer.Assignment);
        }
        else if (IsPaused)
        {
            Consumer.Resume(Consumer.Assignment);
        }

        IsPaused = pause;
    }
}
