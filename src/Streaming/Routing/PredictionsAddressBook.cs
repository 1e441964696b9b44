using Confluent.Kafka;
using StreamCal.Streaming.Catalogues;
using StreamCal.Streaming.Ingest;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Routing;

/// <summary>The worker's own input topic, on which each message names its model.</summary>
internal sealed class PredictionsAddressBook(Cluster cluster, Catalogue catalogue, StageMonitors monitors) : IAddressBook
{
    public string Job => "router";

    public string OnlyTopic => cluster.Topics.Predictions;

    public string[] Topics { get; } = [cluster.Topics.Predictions];

    public StageMonitor Monitor => monitors.Predictions;

    public void FindModels(Arrival arrival, List<string> models) => models.Add(Addressing.Find(arrival, catalogue.View).Name);

    public void OnReadError(Error error, string? topic) => cluster.OnError(error);
}
