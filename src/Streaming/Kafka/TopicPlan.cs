using Confluent.Kafka.Admin;

namespace StreamCal.Streaming.Kafka;

/// <summary>A topic as StreamCal would create it. It works without the <paramref name="Preferred"/> settings.</summary>
internal sealed record TopicPlan(string Name, int Partitions, bool Compacted, Dictionary<string, string> Preferred)
{
    /// <summary>Kafka's own default. A cluster may have a lower one.</summary>
    public const int MaxMessageBytes = 1_048_588;

    private const string Day = "86400000";
    private const string Hour = "3600000";

    public string CreateCommand => $"kafka-topics.sh --bootstrap-server BROKERS --create --topic {Name} --partitions {Partitions} "
        + string.Join(' ', Configs.Select(pair => $"--config {pair.Key}={pair.Value}"));

    private Dictionary<string, string> Configs => new(Preferred) { ["cleanup.policy"] = Compacted ? "compact" : "delete" };

    public static TopicPlan[] For(TopicNames names, int partitions)
    {
        Dictionary<string, string> usual = new() { ["max.message.bytes"] = $"{MaxMessageBytes}" };

        // Kafka compacts only closed segments, so they are closed often. Confluent Cloud allows none under 50 MiB.
        Dictionary<string, string> compacted = new(usual) { ["segment.bytes"] = "67108864", ["segment.ms"] = Hour };
        return
        [
            new(names.Predictions, partitions, Compacted: false, usual),
            new(names.Routed, partitions, Compacted: false, new(usual) { ["retention.ms"] = Day }),
            new(names.State, partitions, Compacted: true, new(compacted) { ["min.compaction.lag.ms"] = "60000" }),
            new(names.Thresholds, 1, Compacted: true, compacted),
            new(names.Rejected, 1, Compacted: false, usual),
        ];
    }

    /// <summary>The same topic with its cleanup policy alone, for managed clusters that refuse the other settings.</summary>
    public TopicPlan Minimal() => this with { Preferred = [] };

    public TopicSpecification Specification() => new()
    {
        Name = Name,
        NumPartitions = Partitions,
        ReplicationFactor = -1,
        Configs = Configs,
    };
}
