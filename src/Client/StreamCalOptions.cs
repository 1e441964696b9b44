using StreamCal.Contracts;

namespace StreamCal.Client;

/// <summary>Which model a <see cref="StreamCalClient"/> follows, and where.</summary>
public sealed class StreamCalOptions
{
    /// <summary>The Kafka cluster, as <c>host:port</c>, or several with commas.</summary>
    public required string Brokers { get; init; }

    /// <summary>The model's name: that of its folder on the workers.</summary>
    public required string Model { get; init; }

    /// <summary>The model's version: the name of a folder inside the model's. Default: none.</summary>
    public string? Version { get; init; }

    /// <summary>The classes, in the order of the probabilities that you pass. They are matched to the reservoir's by name.</summary>
    public required IReadOnlyList<string> Classes { get; init; }

    /// <summary>The level to follow. Default: the update's first.</summary>
    public double? Alpha { get; init; }

    /// <summary>Whether an empty set gets the most likely label, which can only raise coverage. Default false.</summary>
    public bool KeepTopLabel { get; init; }

    /// <summary>The <see cref="PredictionSet.Age"/> past which the health check is degraded. Default 15 minutes.</summary>
    public TimeSpan StaleAfter { get; init; } = TimeSpan.FromMinutes(15);

    /// <summary>Where updates are read. Default <see cref="Topics.Thresholds"/>.</summary>
    public string ThresholdsTopic { get; init; } = Topics.Thresholds;

    /// <summary>Where predictions and labels are logged. Default <see cref="Topics.Predictions"/>.</summary>
    public string PredictionsTopic { get; init; } = Topics.Predictions;

    /// <summary>Any librdkafka settings, such as those of TLS and SASL. Default: none.</summary>
    public IDictionary<string, string> Kafka { get; } = new Dictionary<string, string>();

    /// <summary>The name in the model's updates.</summary>
    internal string FullName => string.IsNullOrEmpty(Version) ? Model : $"{Model}@{Version}";

    internal Dictionary<string, string> KafkaConfig() => new(Kafka) { ["bootstrap.servers"] = Brokers };

    internal void Check()
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(Brokers);
        ArgumentException.ThrowIfNullOrWhiteSpace(Model);
        if (FullName.Count(character => character == '@') > 1)
        {
            throw new ArgumentException("The version is given twice. Give the name alone as Model, and the rest as Version.");
        }

        if (StaleAfter <= TimeSpan.Zero)
        {
            throw new ArgumentException("StaleAfter must be above zero, such as 00:15:00.");
        }

        if (Classes is not { Count: >= 2 } || Classes.Distinct().Count() < Classes.Count)
        {
            throw new ArgumentException("Classes must name at least two classes, each once, in the order of the model's probabilities.");
        }

        if (Alpha is not (null or (> 0 and < 1)))
        {
            throw new ArgumentException("Alpha must lie between 0 and 1. For 90% coverage, use 0.1.");
        }
    }
}
