using StreamCal.Streaming.Catalogues;
using StreamCal.Streaming.Ingest;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Monitoring;
using StreamCal.Streaming.Publishing;

namespace StreamCal.Streaming;

/// <summary>What lasts as long as the worker and is safe on any thread. Stages come and go around it.</summary>
internal sealed class ServiceParts
{
    public ServiceParts(ServiceSettings settings, Catalogue catalogue, Lifeline lifeline, TimeProvider clock, ILogger log)
    {
        (Settings, Catalogue, Clock, Log) = (settings, catalogue, clock, log);
        Cluster = new Cluster(settings, lifeline, clock, log);
        Board = new UpdateBoard(Cluster, $"{settings.Group}.readers");
        Rejections = new Rejections(settings.Topics, clock, log);
    }

    public ServiceSettings Settings { get; }

    public Catalogue Catalogue { get; }

    public TimeProvider Clock { get; }

    public ILogger Log { get; }

    public Cluster Cluster { get; }

    public UpdateBoard Board { get; }

    public Rejections Rejections { get; }

    public ServiceMetrics Metrics { get; } = new();
}
