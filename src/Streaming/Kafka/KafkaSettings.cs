using Confluent.Kafka;
using StreamCal.Formats;
using StreamCal.Formats.Values;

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

    public KafkaSettings On(string otherBrokers) => new(otherBrokers, given);

    public ConsumerConfig Consumer(string group)
    {
        Dictionary<string, string> defaults = new()
        {
            ["auto.offset.reset"] = "earliest",
            ["auto.commit.interval.ms"] = "1000",
            ["queued.max.messages.kbytes"] = "16384",
            ["fetch.queue.backoff.ms"] = "10",

            // The embedded broker answers an idle fetch only when this has passed.
            ["fetch.wait.max.ms"] = "10",
        };
        if (given.GetValueOrDefault("group.protocol") != "consumer")
        {
            defaults["partition.assignment.strategy"] = "cooperative-sticky";
            defaults["session.timeout.ms"] = "10000";
            defaults["heartbeat.interval.ms"] = "1000";
        }

        return new ConsumerConfig(Merge(defaults)) { GroupId = group, EnableAutoOffsetStore = false };
    }

    public ProducerConfig Producer(int lingerMilliseconds = 1) => new(Merge(new()
    {
        ["enable.idempotence"] = "true",
        ["partitioner"] = "murmur2_random",
        ["compression.type"] = "lz4",
        ["linger.ms"] = $"{lingerMilliseconds}",
        ["message.timeout.ms"] = "10000",
        ["message.max.bytes"] = "1040000",
        ["batch.size"] = "500000",
    }));

    /// <summary>
    /// Repeats are told by offset, so a stage's messages must arrive in order and without gaps: none may time out or overflow.
    /// </summary>
    public ProducerConfig StageProducer() => new(Producer().Where(pair => pair.Key != "delivery.timeout.ms").ToDictionary())
    {
        EnableGaplessGuarantee = true,
        MessageTimeoutMs = 0,
        QueueBufferingMaxMessages = 0,
        QueueBufferingMaxKbytes = 1 << 20,
    };

    /// <summary>Refuses what librdkafka would, before anything starts.</summary>
    public void Check()
    {
        InputException.ThrowIfAny(given.Keys.Intersect(Reserved).Select(key =>
            $"--kafka: StreamCal sets '{key}' itself. Leave it out; brokers and groups have the flags --brokers and --group."));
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
    public string Redact(string text) => Quoting.Plain(given
        .Where(pair => pair.Value.Length > 0 && SecretWords.Any(word => pair.Key.Contains(word, StringComparison.OrdinalIgnoreCase)))
        .Aggregate(text, (rest, pair) => rest.Replace(pair.Value, "[secret]", StringComparison.Ordinal)));

    private Dictionary<string, string> Merge(Dictionary<string, string> defaults)
    {
        defaults["client.id"] = "streamcal";
        defaults["reconnect.backoff.max.ms"] = "2000";
        foreach ((string key, string value) in given)
        {
            defaults[key] = value;
        }

        defaults["bootstrap.servers"] = Brokers;
        return defaults;
    }
}
