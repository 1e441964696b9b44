using StreamCal.Streaming.Kafka;

namespace StreamCal.Streaming;

/// <summary>The settings of a worker, as opposed to those of its models.</summary>
internal sealed record ServiceSettings(KafkaSettings Kafka)
{
    public const string DefaultUrl = "http://127.0.0.1:8080";

    public TopicNames Topics { get; init; } = new();

    public string Group { get; init; } = "streamcal";

    /// <summary>For topics that the worker creates. It is the most workers that can own windows.</summary>
    public int Partitions { get; init; } = 16;

    public TimeSpan CheckpointInterval { get; init; } = TimeSpan.FromSeconds(5);

    public IReadOnlyList<string> Urls { get; init; } = [DefaultUrl];

    /// <summary>A function, so that printing these settings can never show the token.</summary>
    public Func<string?> Token { get; init; } = () => null;
}
