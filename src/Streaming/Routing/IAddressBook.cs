using Confluent.Kafka;
using StreamCal.Streaming.Ingest;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Routing;

/// <summary>What differs between the two routers: the topics that each reads, and how it finds the models of a message.</summary>
internal interface IAddressBook
{
    /// <summary>The end of the consumer group's name.</summary>
    string Job { get; }

    /// <summary>Null if there can be several.</summary>
    string? OnlyTopic { get; }

    /// <summary>It is another array whenever the topics have changed.</summary>
    string[] Topics { get; }

    StageMonitor Monitor { get; }

    /// <summary>Adds the names of the message's models to a list.</summary>
    /// <exception cref="Formats.InputException">The message is for no known model.</exception>
    void FindModels(Arrival arrival, List<string> models);

    void OnReadError(Error error, string? topic);
}
