using Confluent.Kafka.Admin;

namespace StreamCal.Streaming.Kafka;

/// <summary>A topic as StreamCal would create it.</summary>
internal sealed record TopicPlan(string Name, int Partitions, bool Compacted, Dictionary<string, string> Extra)
{
    private const string Day = "86400000", Hour = "3600000";

    public Dictionary<string, string> Configs => new(Extra)
    {
        ["cleanup.policy"] = Compacted ? "compact" : "delete",

        // Kafka's own default. A cluster may have a lower one, which would refuse what workers write.
        ["max.message.bytes"] = "1048588",
    };

    public string CreateCommand => $"kafka-topics.sh --bootstrap-server BROKERS --create --topic {Name} --partitions {Partitions} "
        + string.Join(' ', Configs.Select(pair => $"--config {pair.Key}={pair.Value}"));

    /// <summary>Kafka compacts only closed segments, so the compacted topics get small ones.</summary>
    public static TopicPlan[] For(TopicNames names, int partitions) =>
    [
        new(names.Predictions, partitions, false, []),
        new(names.Routed, partitions, false, new() { ["retention.ms"] = Day }),
        new(names.State, partitions, true,
            new() { ["segment.bytes"] = "67108864", ["segment.ms"] = Hour, ["min.compaction.lag.ms"] = "60000" }),
        new(names.Thresholds, 1, true, new() { ["segment.bytes"] = "16777216", ["segment.ms"] = Hour }),
        new(names.Rejected, 1, false, []),
    ];

    public TopicSpecification Specification() => new()
    {
        Name = Name,
        NumPartitions = Partitions,
        ReplicationFactor = -1,
        Configs = Configs,
    };
}
