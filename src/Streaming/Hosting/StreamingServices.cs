using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using StreamCal.Streaming.Catalogues;
using StreamCal.Streaming.Ingest;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Memory;
using StreamCal.Streaming.Monitoring;
using StreamCal.Streaming.Ownership;
using StreamCal.Streaming.Publishing;
using StreamCal.Streaming.Routing;
using StreamCal.Streaming.Streams;

namespace StreamCal.Streaming.Hosting;

/// <summary>Registers the pipeline with a host.</summary>
internal static class StreamingServices
{
    /// <summary>
    /// The host must also provide <see cref="StreamingSettings"/>, a <see cref="Catalogue"/>, a <see cref="MemoryBudget"/>,
    /// <see cref="IStreamMetrics"/> and a <see cref="TimeProvider"/>, and may provide a schema registry.
    /// </summary>
    public static IServiceCollection AddStreaming(this IServiceCollection services) => services
        .AddSingleton<FatalError>()
        .AddSingleton<StageMonitors>()
        .AddSingleton<OwnedModels>()
        .AddSingleton<CatalogueWatcher>()
        .AddSingleton<Cluster>()
        .AddSingleton<ClusterWatcher>()
        .AddSingleton<InputTopics>()
        .AddSingleton<InputProducer>()
        .AddSingleton<Rejections>()
        .AddSingleton<PredictionsAddressBook>()
        .AddSingleton<ModelTopicsAddressBook>()
        .AddSingleton<DropLog>()
        .AddSingleton<ModelStreamFactory>()
        .AddSingleton<UpdateBoard>()
        .AddSingleton<ModelStatuses>()
        .AddSingleton<PublisherFactory>()
        .AddSingleton<OwnedPartitionFactory>()
        .AddTransient<SolveQueue>()
        .AddSingleton<Func<IAddressBook, Router>>(provider => addresses => ActivatorUtilities.CreateInstance<Router>(provider, addresses))
        .AddSingleton<Func<WindowOwner>>(provider => () => ActivatorUtilities.CreateInstance<WindowOwner>(provider))
        .AddSingleton<IHostedService, ClusterJob>()
        .AddSingleton<IHostedService, CatalogueJob>()
        .AddSingleton<IHostedService, UpdateBoardJob>()
        .AddSingleton<IHostedService, PredictionsJob>()
        .AddSingleton<IHostedService, ModelTopicsJob>()
        .AddSingleton<IHostedService, WindowsJob>();
}
