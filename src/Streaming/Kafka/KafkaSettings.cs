using Confluent.Kafka;
using StreamCal.Client.Following;
using StreamCal.Core;
using StreamCal.Formats;

namespace StreamCal.Streaming.Kafka;

/// <summary>The settings of every Kafka client: StreamCal's defaults, then the user's, then those that delivery depends on.</summary>
internal sealed class KafkaSettings(string brokers, IReadOnlyDictionary<string, string> given)
{
    private static readonly string[] Reserved =
    [
        "bootstrap.servers", "metadata.broker.list", "group.id", "transactional.id", "enable.idempotence", "enable.gapless.guarantee",
        "enable.auto.commit", "enable.auto.offset.store", "enable.partition.eof", "acks", "request.required.acks",
    ];

    private static readonly string[] SecretWords = ["password", "secret", "passphrase", "token", "pem", "jaas", "oauthbearer.config"];

    public string Brokers { get; } = brokers;

    /// <summary>Whether the cluster is an embedded broker, of this process or another.</summary>
    public bool IsEmbedded { get; private init; }

    public static bool IsEmbeddedBehind(IClient client) =>
        client.ClusterId(TimeSpan.FromSeconds(3))?.StartsWith("mockCluster", StringComparison.Ordinal) == true;

    public KafkaSettings On(string otherBrokers) => new(otherBrokers, given);

    public KafkaSettings ForEmbeddedBroker() => new(Brokers, given) { IsEmbedded = true };

    public ConsumerConfig Consumer(string group)
    {
        Dictionary<string, string> defaults = new()
        {
            ["auto.offset.reset"] = "earliest",
            ["auto.commit.interval.ms"] = "1000",
            ["queued.max.messages.kbytes"] = "16384",
            ["fetch.queue.backoff.ms"] = "10",
        };

        if (IsEmbedded)
        {
            defaults["fetch.wait.max.ms"] = $"{ThresholdFeed.EmbeddedFetchWaitMilliseconds}";
        }

        if (given.GetValueOrDefault("group.protocol") != "consumer")
        {
            defaults["partition.assignment.strategy"] = "cooperative-sticky";
            defaults["session.timeout.ms"] = "10000";
            defaults["heartbeat.interval.ms"] = "1000";
        }

        return new ConsumerConfig(Merge(defaults)) { GroupId = group, EnableAutoOffsetStore = false };
    }

    /// <summary>A broker's size limit applies to a whole batch, so <paramref name="batchBytes"/> must stay under it.</summary>
    public ProducerConfig Producer(int lingerMilliseconds = 1, int batchBytes = 500_000) => new(Merge(new()
    {
        ["enable.idempotence"] = "true",
        ["partitioner"] = "murmur2_random",
        ["compression.type"] = "lz4",
        ["linger.ms"] = $"{lingerMilliseconds}",
        ["message.timeout.ms"] = "10000",
        ["message.max.bytes"] = "1040000",
        ["batch.size"] = $"{batchBytes}",
    }));

    /// <summary>
    /// For routed records and checkpoints. Repeats are told by offset, so these must arrive in order and without gaps.
    /// </summary>
    public ProducerConfig GaplessProducer(int batchBytes = 500_000) => new(NeverGivingUp(batchBytes)) { EnableGaplessGuarantee = true };

    /// <summary>For updates and rejections. Batches are small, so that a message which is refused takes no others with it.</summary>
    public ProducerConfig OutputProducer() => NeverGivingUp(batchBytes: 32_000);

    /// <summary>Refuses what librdkafka would, and what it would wait on for ever, before anything starts.</summary>
    public void Check()
    {
        InputException.ThrowIfAny(given.Keys.Intersect(Reserved).Select(key =>
            $"--kafka: StreamCal sets '{key}' itself. Leave it out; brokers and groups have the flags --brokers and --group."));
        if (LacksTokenSource())
        {
            throw new InputException("--kafka: OAUTHBEARER has no source of tokens. Set sasl.oauthbearer.method=oidc with its endpoint, "
                + "or use SCRAM or a client certificate. Amazon MSK's IAM is not supported.");
        }

        try
        {
            // With no brokers the clients check their settings and connect to nothing.
            KafkaSettings alone = On("");
            new ProducerBuilder<Null, Null>(alone.Producer()).SetLogHandler((_, _) => { }).Build().Dispose();
            new ConsumerBuilder<Ignore, Ignore>(alone.Consumer("check")).SetLogHandler((_, _) => { }).Build().Dispose();
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException or KafkaException)
        {
            throw new InputException($"--kafka: {Redact(error.Message).TrimEnd('.')}. Check it against librdkafka's CONFIGURATION.md.");
        }
    }

    /// <summary>librdkafka quotes values in some of its messages.</summary>
    public string Redact(string text) => Wording.Plain(given
        .Where(pair => pair.Value.Length > 0 && SecretWords.Any(word => pair.Key.Contains(word, StringComparison.OrdinalIgnoreCase)))
        .Aggregate(text, (rest, pair) => rest.Replace(pair.Value, "[secret]", StringComparison.Ordinal)));

    private bool LacksTokenSource()
    {
        bool Is(string key, string value) => value.Equals(given.GetValueOrDefault(key), StringComparison.OrdinalIgnoreCase);

        bool usesTokens = Is("sasl.mechanism", "OAUTHBEARER") || Is("sasl.mechanisms", "OAUTHBEARER");
        return usesTokens && !Is("sasl.oauthbearer.method", "oidc") && !Is("enable.sasl.oauthbearer.unsecure.jwt", "true");
    }

    private ProducerConfig NeverGivingUp(int batchBytes) =>
        new(Producer(batchBytes: batchBytes).Where(pair => pair.Key != "delivery.timeout.ms").ToDictionary())
        {
            MessageTimeoutMs = 0,
            QueueBufferingMaxMessages = 0,
            QueueBufferingMaxKbytes = 1 << 20,
        };

    private Dictionary<string, string> Merge(Dictionary<string, string> defaults)
    {
        defaults["client.id"] = "streamcal";
        defaults["reconnect.backoff.max.ms"] = "2000";

        // Partitions that are added to a topic are found this soon.
        defaults["topic.metadata.refresh.interval.ms"] = "30000";

        // A broker would make a missing topic with its own defaults, and so without compaction.
        defaults["allow.auto.create.topics"] = "false";
        foreach ((string key, string value) in given)
        {
            defaults[key] = value;
        }

        defaults["bootstrap.servers"] = Brokers;
        return defaults;
    }
}
