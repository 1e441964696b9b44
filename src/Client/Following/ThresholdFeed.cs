using Confluent.Kafka;

namespace StreamCal.Client.Following;

/// <summary>
/// Reads all of the thresholds topic from its start, and goes on through outages. Whenever the topic may have been made again it
/// starts over, so a receiver may see an update twice. It joins no group, commits nothing and creates no topic.
/// </summary>
internal sealed class ThresholdFeed(
    IEnumerable<KeyValuePair<string, string>> config, string topic, Action<Message<byte[], byte[]>> receive, Action<string> warn)
{
    // The embedded broker answers an idle fetch only when its wait is over. A real one answers as soon as there is a message.
    public const int EmbeddedFetchWaitMilliseconds = 50;

    private static readonly TimeSpan CheckInterval = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(1);

    private readonly object gate = new();
    private readonly List<TaskCompletionSource> catchUps = [];
    private bool isCheckDue;
    private TopicReader? reader;

    /// <summary>Completes once every update that is on the topic now has been received.</summary>
    public Task CatchUpAsync()
    {
        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (gate)
        {
            catchUps.Add(done);
        }

        WakeUp();
        return done.Task;
    }

    /// <exception cref="ArgumentException">librdkafka refuses a setting.</exception>
    public Task RunAsync(CancellationToken stop)
    {
        // Without brokers, a consumer checks its settings and connects to nothing.
        ConsumerConfig offline = ConsumerSettings();
        offline.BootstrapServers = "";
        new ConsumerBuilder<Ignore, Ignore>(offline).SetLogHandler((_, _) => { }).Build().Dispose();

        var probe = new TopicProbe(SharedSettings(), topic, OnError);
        return Task.Factory.StartNew(
            () => Follow(probe, stop), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    private void Follow(TopicProbe probe, CancellationToken stop)
    {
        using CancellationTokenRegistration onStop = stop.Register(WakeUp);
        try
        {
            while (!stop.IsCancellationRequested)
            {
                if (TryCheck(probe))
                {
                    Sleep();
                }
                else
                {
                    stop.WaitHandle.WaitOne(RetryDelay);
                }
            }
        }
        finally
        {
            reader?.Stop();
            probe.Dispose();
            StopReader();
        }
    }

    /// <summary>Sees to it that a reader is on the topic as it is now, and hands it the catch-ups that wait.</summary>
    private bool TryCheck(TopicProbe probe)
    {
        if (reader is { Completion.IsCompleted: true })
        {
            StopReader();
            return false;
        }

        try
        {
            TaskCompletionSource[] waiting = WaitingCatchUps();
            TopicLayout layout = probe.Layout();
            if (reader?.Layout != layout)
            {
                StopReader();
            }

            reader ??= StartReader(layout);
            if (waiting.Length > 0)
            {
                reader.WhenReadTo(probe.EndOffsets(layout.Partitions), () => Array.ForEach(waiting, each => each.TrySetResult()));
            }

            return true;
        }
        catch (KafkaException error)
        {
            Warn(error);
            return false;
        }
    }

    private TaskCompletionSource[] WaitingCatchUps()
    {
        lock (gate)
        {
            catchUps.RemoveAll(each => each.Task.IsCompleted);
            return [.. catchUps];
        }
    }

    private TopicReader StartReader(TopicLayout layout)
    {
        ConsumerConfig settings = ConsumerSettings();
        if (layout.IsOnEmbeddedBroker)
        {
            settings.FetchWaitMaxMs ??= EmbeddedFetchWaitMilliseconds;
        }

        var started = new TopicReader(settings, topic, layout, receive, OnError);
        _ = started.Completion.ContinueWith(_ => WakeUp(), TaskScheduler.Default);
        return started;
    }

    /// <summary>A failure that is not Kafka's, such as the receiver's, ends the feed.</summary>
    private void StopReader()
    {
        TopicReader? stopping = reader;
        reader = null;
        try
        {
            stopping?.Stop();
            stopping?.Completion.GetAwaiter().GetResult();
        }
        catch (KafkaException error)
        {
            Warn(error);
        }
    }

    private void Sleep()
    {
        lock (gate)
        {
            if (!isCheckDue)
            {
                Monitor.Wait(gate, CheckInterval);
            }

            isCheckDue = false;
        }
    }

    private void WakeUp()
    {
        lock (gate)
        {
            isCheckDue = true;
            Monitor.Pulse(gate);
        }
    }

    // Whatever answers after a lost connection may be another cluster.
    private void OnError(Error error)
    {
        warn(error.Reason);
        WakeUp();
    }

    private void Warn(KafkaException error) => warn($"{topic}: {error.Error.Reason}");

    private Dictionary<string, string> SharedSettings() => new(config) { ["allow.auto.create.topics"] = "false" };

    private ConsumerConfig ConsumerSettings()
    {
        var settings = new ConsumerConfig(SharedSettings())
        {
            EnableAutoCommit = false,
            EnablePartitionEof = true,
            AutoOffsetReset = AutoOffsetReset.Error,
        };
        settings.GroupId ??= "streamcal.readers";
        settings.FetchQueueBackoffMs ??= 10;
        return settings;
    }
}
