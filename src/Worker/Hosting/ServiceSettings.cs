using StreamCal.Formats.Registry;
using StreamCal.Streaming.Kafka;

namespace StreamCal.Worker.Hosting;

/// <summary>The settings of a worker, as opposed to those of its models.</summary>
internal sealed record ServiceSettings(StreamingSettings Streaming)
{
    public const string DefaultUrl = "http://127.0.0.1:8080";

    public IReadOnlyList<string> Urls { get; init; } = [DefaultUrl];

    /// <summary>A function, so that printing these settings can never show the token.</summary>
    public Func<string?> Token { get; init; } = () => null;

    /// <summary>In bytes. Null for the container's limit.</summary>
    public long? MemoryLimit { get; init; }

    public RegistrySettings? SchemaRegistry { get; init; }
}
