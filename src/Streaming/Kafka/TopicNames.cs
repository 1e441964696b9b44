using StreamCal.Contracts;

namespace StreamCal.Streaming.Kafka;

internal sealed record TopicNames
{
    public string Predictions { get; init; } = Topics.Predictions;

    public string Thresholds { get; init; } = Topics.Thresholds;

    public string Rejected { get; init; } = Topics.Rejected;

    /// <summary>Events regrouped by model. Only workers use it.</summary>
    public string Routed { get; init; } = "streamcal.routed";

    /// <summary>Checkpoints. Partition p holds those of partition p of <see cref="Routed"/>.</summary>
    public string State { get; init; } = "streamcal.state";
}
