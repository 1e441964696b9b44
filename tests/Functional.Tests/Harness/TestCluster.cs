using System.Text;
using Confluent.Kafka;
using Microsoft.Extensions.Logging.Abstractions;
using StreamCal.Streaming.Checkpoints;
using StreamCal.Streaming.Kafka;
using StreamCal.Worker.Broker;

namespace StreamCal.Functional.Tests.Harness;

/// <summary>An embedded broker, or the cluster that STREAMCAL_TEST_BROKERS names, with topics and groups of this run's own.</summary>
internal sealed class TestCluster : IDisposable
{
    private readonly string prefix = $"streamcal-test-{Guid.NewGuid():N}";
    private readonly List<WorkerProcess> workers = [];
    private readonly KafkaSettings kafka;
    private readonly int partitions;

    public TestCluster(int partitions = 4, int lingerMilliseconds = 1)
    {
        this.partitions = partitions;
        string given = Environment.GetEnvironmentVariable("STREAMCAL_TEST_BROKERS");
        Embedded = string.IsNullOrEmpty(given) ? new EmbeddedBroker() : null;
        Topics = new()
        {
            Predictions = $"{prefix}.in",
            Thresholds = $"{prefix}.out",
            Rejected = $"{prefix}.bad",
            Routed = $"{prefix}.routed",
            State = $"{prefix}.state",
        };
        Array.ForEach(TopicPlan.For(Topics, partitions), plan => Embedded?.CreateTopic(plan.Name, plan.Partitions));
        kafka = new(Embedded?.Address
            ?? given, new Dictionary<string, string>(Worker.Commands.KafkaFlags.FromEnvironment()) { ["message.timeout.ms"] = "120000" });
        Producer = new ProducerBuilder<byte[], byte[]>(kafka.Producer(lingerMilliseconds)).SetLogHandler((_, _) => { }).Build();
    }

    /// <summary>Null on another cluster.</summary>
    public EmbeddedBroker Embedded { get; }

    public string Brokers => kafka.Brokers;

    public TopicNames Topics { get; }

    public IProducer<byte[], byte[]> Producer { get; }

    public string Logs => string.Join("\n--- next worker ---\n", workers.Select(worker => worker.Child.Output));

    public async Task<WorkerProcess> StartWorkerAsync(string models, params string[] flags)
    {
        // The embedded broker makes every rebalance last about a session. Apache Kafka allows none under 6 s.
        string[] session = ["--kafka", $"session.timeout.ms={(Embedded is null ? 6000 : 3000)}", "--kafka", "heartbeat.interval.ms=300"];
        WorkerProcess worker = await WorkerProcess.StartAsync(models,
        [
            "--brokers", Brokers, "--group", prefix, "--partitions", $"{partitions}", "--predictions-topic", Topics.Predictions,
            "--thresholds-topic", Topics.Thresholds, "--rejected-topic", Topics.Rejected, "--routed-topic", Topics.Routed, "--state-topic",
            Topics.State,
            .. flags.Contains("group.protocol=consumer") ? [] : session, .. flags,
        ]);
        workers.Add(worker);
        return worker;
    }

    public Task SendAsync(string key, string value, params (string Name, string Value)[] headers)
    {
        var message =
            new Message<byte[], byte[]> { Key = Encoding.UTF8.GetBytes(key), Value = Encoding.UTF8.GetBytes(value), Headers = [] };
        Array.ForEach(headers, header => message.Headers.Add(header.Name, Encoding.UTF8.GetBytes(header.Value)));
        return Producer.ProduceAsync(Topics.Predictions, message);
    }

    /// <summary>A consumer of all of a topic, from its start.</summary>
    public IConsumer<byte[], byte[]> Follow(string topic)
    {
        ConsumerConfig config = kafka.Consumer($"{prefix}.test");
        (config.EnablePartitionEof, config.EnableAutoCommit) = (true, false);
        IConsumer<byte[], byte[]> consumer = new ConsumerBuilder<byte[], byte[]>(config).SetLogHandler((_, _) => { }).Build();
        consumer.Assign(Enumerable.Range(0, PartitionsOf(topic)).Select(at => new TopicPartitionOffset(topic, at, Offset.Beginning)));
        return consumer;
    }

    public List<Message<byte[], byte[]>> ReadAll(string topic)
    {
        using IConsumer<byte[], byte[]> consumer = Follow(topic);
        List<Message<byte[], byte[]>> messages = [];
        for (HashSet<int> open = [.. Enumerable.Range(0, PartitionsOf(topic))]; open.Count > 0;)
        {
            ConsumeResult<byte[], byte[]> record = consumer.Consume(TimeSpan.FromMinutes(1)) ?? throw new TimeoutException(topic);
            messages.AddRange(record.IsPartitionEOF ? [] : [record.Message]);
            open.Remove(record.IsPartitionEOF ? record.Partition : -1);
        }

        return messages;
    }

    /// <summary>What the checkpoints hold, by model.</summary>
    public Dictionary<string, ModelState> Saved()
    {
        var cluster =
            new Cluster(new(kafka) { Topics = Topics }, new(() => { }, NullLogger.Instance), TimeProvider.System, NullLogger.Instance);
        using var reader = new CheckpointReader(cluster, $"{prefix}.test", NullLogger.Instance);
        return Enumerable.Range(0, PartitionsOf(Topics.State)).SelectMany(partition => reader.Read(partition).Models).ToDictionary();
    }

    public int PartitionsOf(string topic)
    {
        using IAdminClient admin = new DependentAdminClientBuilder(Producer.Handle).Build();
        return admin.GetMetadata(topic, TimeSpan.FromMinutes(1)).Topics[0].Partitions.Count;
    }

    public void Dispose()
    {
        workers.ForEach(worker => worker.Dispose());
        Producer.Dispose();
        Embedded?.Dispose();
    }
}
