namespace StreamCal.Streaming.Kafka;

/// <summary>The settings of a worker's pipeline, as opposed to those of its models.</summary>
internal sealed record StreamingSettings(KafkaSettings Kafka)
{
    public TopicNames Topics { get; init; } = new();

    /// <summary>What the names of the consumer groups start with.</summary>
    public string Group { get; init; } = "streamcal";

    /// <summary>For topics that the worker creates. No more workers than this can own windows.</summary>
    public int Partitions { get; init; } = 16;

    public TimeSpan CheckpointInterval { get; init; } = TimeSpan.FromSeconds(5);
}
