using System.Collections;
using System.Text;
using Confluent.Kafka;
using StreamCal.Contracts;
using StreamCal.Streaming.Kafka;
using StreamCal.Worker.Broker;

namespace StreamCal.Functional.Tests.Harness;

/// <summary>A deployment with topics and groups of its own, on an embedded broker or on STREAMCAL_TEST_BROKERS.</summary>
internal sealed class TestCluster : IDisposable
{
    public static readonly TimeSpan RequestTimeout = TimeSpan.FromMinutes(1);

    private const string SettingPrefix = "STREAMCAL_KAFKA__";

    private readonly string prefix = $"streamcal-test-{Guid.NewGuid():N}";
    private readonly List<WorkerProcess> workers = [];
    private readonly bool ownsBroker;

    public TestCluster(int partitions = 4, int lingerMilliseconds = 1)
        : this(null, partitions, lingerMilliseconds)
    {
    }

    private TestCluster(TestCluster first, int partitions, int lingerMilliseconds)
    {
        string given = Environment.GetEnvironmentVariable("STREAMCAL_TEST_BROKERS");
        ownsBroker = first is null && string.IsNullOrEmpty(given);
        Embedded = ownsBroker ? new EmbeddedBroker() : first?.Embedded;
        Brokers = Embedded?.Address ?? given;
        Partitions = partitions;
        Topics = new()
        {
            Predictions = first?.Topics.Predictions ?? $"{prefix}.in",
            Thresholds = $"{prefix}.out",
            Rejected = $"{prefix}.bad",
            Routed = $"{prefix}.routed",
            State = $"{prefix}.state",
        };
        Array.ForEach([Topics.Predictions, Topics.Routed, Topics.State], topic => Embedded?.CreateTopic(topic, partitions));
        Array.ForEach([Topics.Thresholds, Topics.Rejected], topic => Embedded?.CreateTopic(topic, partitions: 1));
        var config = new ProducerConfig(ClientSettings())
        {
            EnableIdempotence = true,
            CompressionType = CompressionType.Lz4,
            LingerMs = lingerMilliseconds,
            MessageMaxBytes = 1_040_000,
            BatchSize = 500_000,
            MessageTimeoutMs = 120_000,
        };
        Producer = new ProducerBuilder<byte[], byte[]>(config).SetLogHandler((_, _) => { }).Build();
    }

    /// <summary>Null on another cluster.</summary>
    public EmbeddedBroker Embedded { get; }

    public string Brokers { get; }

    public int Partitions { get; }

    public TopicNames Topics { get; private set; }

    public IProducer<byte[], byte[]> Producer { get; }

    public ConsumerGroup Routers => new(this, $"{prefix}.router", Topics.Predictions);

    public ConsumerGroup Owners => new(this, $"{prefix}.windows", Topics.Routed);

    /// <summary>The embedded broker makes every rebalance last about a session. Apache Kafka allows none under 6 s.</summary>
    public TimeSpan Session => TimeSpan.FromSeconds(Embedded is null ? 6 : 3);

    public string Logs => string.Join("\n--- next worker ---\n", workers.Select(worker => worker.Child.Output));

    /// <summary>Another deployment that reads the same input topic from its start.</summary>
    public TestCluster SecondDeployment() => new(this, Partitions, lingerMilliseconds: 1);

    /// <summary>Later messages and workers use this input topic. Returns the one before.</summary>
    public string MoveInput(string topic = null)
    {
        string before = Topics.Predictions;
        Topics = Topics with { Predictions = topic ?? $"{before}.moved" };
        Embedded?.CreateTopic(Topics.Predictions, Partitions);
        return before;
    }

    public Task<WorkerProcess> StartWorkerAsync(string models, params string[] flags) => StartWorkerAsync(null, models, flags);

    /// <summary>Starts a worker from the streamcal.dll at <paramref name="program"/>, or from this build's if that is null.</summary>
    public async Task<WorkerProcess> StartWorkerAsync(string program, string models, IReadOnlyList<string> flags)
    {
        string[] session = ["--kafka", $"session.timeout.ms={Session.TotalMilliseconds}", "--kafka", "heartbeat.interval.ms=300"];
        string[] line =
        [
            "--brokers", Brokers, "--group", prefix, "--partitions", $"{Partitions}",
            "--predictions-topic", Topics.Predictions, "--thresholds-topic", Topics.Thresholds, "--rejected-topic", Topics.Rejected,
            "--routed-topic", Topics.Routed, "--state-topic", Topics.State,
            .. flags.Contains("group.protocol=consumer") ? [] : session, .. flags,
        ];
        WorkerProcess worker = await WorkerProcess.StartAsync(models, line, program: program);
        workers.Add(worker);
        return worker;
    }

    public Task SendAsync(string key, string value, params (string Name, string Value)[] headers)
    {
        var message = new Message<byte[], byte[]> { Key = Encoding.UTF8.GetBytes(key), Value = Encoding.UTF8.GetBytes(value) };
        message.Headers = [];
        Array.ForEach(headers, header => message.Headers.Add(header.Name, Encoding.UTF8.GetBytes(header.Value)));
        return Producer.ProduceAsync(Topics.Predictions, message);
    }

    /// <summary>Waits until all of the input is routed, counted and checkpointed.</summary>
    public async Task DrainedAsync()
    {
        await Routers.CaughtUpAsync();
        await Owners.CaughtUpAsync();
    }

    public IConsumer<byte[], byte[]> NewConsumer(string group)
    {
        var config = new ConsumerConfig(ClientSettings())
        {
            GroupId = group,
            AutoOffsetReset = AutoOffsetReset.Earliest,
            EnableAutoCommit = false,
            EnablePartitionEof = true,
            FetchWaitMaxMs = 10,
            FetchQueueBackoffMs = 10,
            QueuedMaxMessagesKbytes = 16_384,
            PartitionAssignmentStrategy = PartitionAssignmentStrategy.CooperativeSticky,
            SessionTimeoutMs = (int)Session.TotalMilliseconds,
            HeartbeatIntervalMs = 300,
        };
        return new ConsumerBuilder<byte[], byte[]>(config).SetLogHandler((_, _) => { }).Build();
    }

    /// <summary>A consumer of all of a topic, from its start.</summary>
    public IConsumer<byte[], byte[]> Follow(string topic)
    {
        IConsumer<byte[], byte[]> consumer = NewConsumer($"{prefix}.test");
        consumer.Assign(PartitionsOf(topic).Select(partition => new TopicPartitionOffset(partition, Offset.Beginning)));
        return consumer;
    }

    public List<ConsumeResult<byte[], byte[]>> ReadRecords(string topic)
    {
        using IConsumer<byte[], byte[]> consumer = Follow(topic);
        List<ConsumeResult<byte[], byte[]>> records = [];
        HashSet<TopicPartition> unfinished = [.. PartitionsOf(topic)];
        while (unfinished.Count > 0)
        {
            ConsumeResult<byte[], byte[]> record = consumer.Consume(RequestTimeout)
                ?? throw new TimeoutException($"Reading {topic} stalled.");
            if (record.IsPartitionEOF)
            {
                unfinished.Remove(record.TopicPartition);
            }
            else
            {
                records.Add(record);
            }
        }

        return records;
    }

    public List<Message<byte[], byte[]>> ReadAll(string topic) => ReadRecords(topic).ConvertAll(record => record.Message);

    public List<ThresholdUpdate> ReadUpdates() => ReadAll(Topics.Thresholds)
        .FindAll(message => message.Value is not null)
        .ConvertAll(message => ThresholdUpdate.FromJson(message.Value));

    public TopicPartition[] PartitionsOf(string topic)
    {
        using IAdminClient admin = new DependentAdminClientBuilder(Producer.Handle).Build();
        int count = admin.GetMetadata(topic, RequestTimeout).Topics[0].Partitions.Count;
        return [.. Enumerable.Range(0, count).Select(partition => new TopicPartition(topic, partition))];
    }

    /// <summary>The brokers, and the settings that workers too read from the environment.</summary>
    public Dictionary<string, string> ClientSettings()
    {
        Dictionary<string, string> settings = new() { ["bootstrap.servers"] = Brokers, ["reconnect.backoff.max.ms"] = "2000" };
        foreach (DictionaryEntry variable in Environment.GetEnvironmentVariables())
        {
            if (variable.Key is string name && name.StartsWith(SettingPrefix, StringComparison.Ordinal))
            {
                settings[name[SettingPrefix.Length..].ToLowerInvariant().Replace('_', '.')] = (string)variable.Value;
            }
        }

        return settings;
    }

    public void Dispose()
    {
        workers.ForEach(worker => worker.Dispose());
        Producer.Dispose();
        if (ownsBroker)
        {
            Embedded.Dispose();
        }
    }
}
