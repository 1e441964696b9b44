using Confluent.Kafka;

namespace StreamCal.Client.Following;

/// <summary>Reads every partition of a topic from its start, on a thread of its own, until it is stopped or fails.</summary>
internal sealed class TopicReader
{
    // A message ends the wait at once, so this bounds only how long stopping takes.
    private static readonly TimeSpan PollTimeout = TimeSpan.FromMilliseconds(250);

    private readonly Lock gate = new();
    private readonly Action<Error> onError;
    private readonly long[] positions;
    private readonly List<(long[] Ends, Action OnReached)> goals = [];
    private volatile bool isStopping;

    public TopicReader(
        ConsumerConfig config, string topic, TopicLayout layout, Action<Message<byte[], byte[]>> receive, Action<Error> onError)
    {
        this.onError = onError;
        Layout = layout;
        positions = new long[layout.Partitions];
        IConsumer<byte[], byte[]> consumer = new ConsumerBuilder<byte[], byte[]>(config)
            .SetLogHandler((_, _) => { })
            .SetErrorHandler((_, error) => OnError(error))
            .Build();
        Completion = Task.Factory.StartNew(
            () => Read(consumer, topic, receive), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    public TopicLayout Layout { get; }

    /// <summary>Ends, perhaps with a <see cref="KafkaException"/>, as soon as the offsets may not be those of the same topic.</summary>
    public Task Completion { get; }

    /// <summary>Calls <paramref name="onReached"/> once every message before these offsets has been received.</summary>
    public void WhenReadTo(long[] ends, Action onReached)
    {
        lock (gate)
        {
            goals.Add((ends, onReached));
            SettleGoals();
        }
    }

    public void Stop() => isStopping = true;

    private static ConsumeResult<byte[], byte[]>? Next(IConsumer<byte[], byte[]> consumer)
    {
        try
        {
            return consumer.Consume(PollTimeout);
        }
        catch (ConsumeException error) when (error.Error.Code == ErrorCode.GroupAuthorizationFailed)
        {
            // librdkafka looks up the group though it never joins, and reads well enough without.
            return null;
        }
    }

    private void OnError(Error error)
    {
        // While no broker could be seen, the topic may have been made again and filled past these offsets.
        if (error.Code == ErrorCode.Local_AllBrokersDown)
        {
            Stop();
        }

        onError(error);
    }

    private void Read(IConsumer<byte[], byte[]> consumer, string topic, Action<Message<byte[], byte[]>> receive)
    {
        using (consumer)
        {
            consumer.Assign(Enumerable.Range(0, positions.Length).Select(at => new TopicPartitionOffset(topic, at, Offset.Beginning)));
            while (!isStopping)
            {
                if (Next(consumer) is not { } result)
                {
                    continue;
                }

                if (result.Message is { Value: not null } message)
                {
                    receive(message);
                }

                Advance(result.Partition, result.IsPartitionEOF ? result.Offset : result.Offset + 1);
            }
        }
    }

    private void Advance(int partition, long position)
    {
        lock (gate)
        {
            positions[partition] = position;
            SettleGoals();
        }
    }

    /// <summary>Goals come in the order of their offsets, so the first that is not reached ends the search.</summary>
    private void SettleGoals()
    {
        while (goals.Count > 0 && HasReached(goals[0].Ends))
        {
            goals[0].OnReached();
            goals.RemoveAt(0);
        }
    }

    private bool HasReached(long[] ends) => positions.Zip(ends, (position, end) => position >= end).All(reached => reached);
}
