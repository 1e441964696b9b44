using System.Collections.Concurrent;
using Confluent.Kafka;

namespace StreamCal.Client.Following;

/// <summary>
/// Reads all of the thresholds topic from its start, and goes on reading through outages. It joins no group and commits nothing.
/// </summary>
internal sealed class ThresholdFeed(
    IEnumerable<KeyValuePair<string, string>> config, string topic, Action<Message<byte[], byte[]>> receive, Action<string> warn)
{
    private static readonly TimeSpan RequestTimeout = TimeSpan.FromSeconds(3), PartitionCheck = TimeSpan.FromMinutes(1);

    private readonly ConcurrentQueue<TaskCompletionSource> asked = new();

    /// <summary>Completes once every update that is on the topic now has been received.</summary>
    public Task CatchUpAsync()
    {
        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        asked.Enqueue(done);
        return done.Task;
    }

    /// <exception cref="ArgumentException">librdkafka refuses a setting.</exception>
    public Task RunAsync(CancellationToken stop)
    {
        IConsumer<byte[], byte[]> first = Connect();
        return Task.Factory.StartNew(
            () => Run(first, stop), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    private static ConsumeResult<byte[], byte[]>? Next(IConsumer<byte[], byte[]> consumer)
    {
        try
        {
            return consumer.Consume(20);
        }
        catch (ConsumeException error) when (error.Error.Code == ErrorCode.GroupAuthorizationFailed)
        {
            // librdkafka looks up the group though it never joins, and reads well enough without.
            return null;
        }
    }

    private IConsumer<byte[], byte[]> Connect()
    {
        var settings = new ConsumerConfig(config.ToDictionary()) { EnableAutoCommit = false, EnablePartitionEof = true };
        settings.AutoOffsetReset = AutoOffsetReset.Earliest;
        settings.GroupId ??= "streamcal.readers";
        settings.FetchWaitMaxMs ??= 50;
        settings.FetchQueueBackoffMs ??= 10;
        return new ConsumerBuilder<byte[], byte[]>(settings)
            .SetLogHandler((_, _) => { })
            .SetErrorHandler((_, error) => warn(error.Reason))
            .Build();
    }

    private void Run(IConsumer<byte[], byte[]> first, CancellationToken stop)
    {
        for (IConsumer<byte[], byte[]>? made = first; ; made = null)
        {
            using IConsumer<byte[], byte[]> consumer = made ?? Connect();
            try
            {
                Follow(consumer, stop);
            }
            catch (KafkaException error)
            {
                warn($"{topic}: {error.Error.Reason}");
            }

            if (stop.WaitHandle.WaitOne(TimeSpan.FromSeconds(1)))
            {
                return;
            }
        }
    }

    private void Follow(IConsumer<byte[], byte[]> consumer, CancellationToken stop)
    {
        using IAdminClient admin = new DependentAdminClientBuilder(consumer.Handle).Build();
        List<long> positions = [];
        (int Askers, long[] Ends) goal = (0, []);
        for (long checkAt = 0; !stop.IsCancellationRequested;)
        {
            if (Environment.TickCount64 >= checkAt)
            {
                AssignNewPartitions(consumer, admin, positions);
                checkAt = Environment.TickCount64 + (long)PartitionCheck.TotalMilliseconds;
            }

            if (goal.Askers == 0 && asked.Count is > 0 and var askers)
            {
                goal = (askers,
                    [.. positions.Select((_, at) => consumer.QueryWatermarkOffsets(new(topic, at), RequestTimeout).High.Value)]);
            }

            if (Next(consumer) is { } result)
            {
                positions[result.Partition] = result.Offset + (result.IsPartitionEOF ? 0 : 1);
                if (result.Message is { Value: not null } message)
                {
                    receive(message);
                }
            }

            for (; goal.Askers > 0 && goal.Ends.Zip(positions).All(each => each.Second >= each.First); goal.Askers--)
            {
                asked.TryDequeue(out TaskCompletionSource? done);
                done!.SetResult();
            }
        }
    }

    private void AssignNewPartitions(IConsumer<byte[], byte[]> consumer, IAdminClient admin, List<long> positions)
    {
        TopicMetadata found = admin.GetMetadata(topic, RequestTimeout).Topics[0];
        if (found.Error.IsError)
        {
            throw new KafkaException(found.Error);
        }

        for (; positions.Count < found.Partitions.Count; positions.Add(0))
        {
            consumer.IncrementalAssign([new TopicPartitionOffset(topic, positions.Count, Offset.Beginning)]);
        }
    }
}
