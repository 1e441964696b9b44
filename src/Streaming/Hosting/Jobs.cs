using StreamCal.Streaming.Catalogues;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Monitoring;
using StreamCal.Streaming.Ownership;
using StreamCal.Streaming.Publishing;
using StreamCal.Streaming.Routing;

namespace StreamCal.Streaming.Hosting;

/// <summary>Sets up the topics, and watches the cluster.</summary>
internal sealed class ClusterJob(ClusterWatcher watcher, UpdateBoard board, Cluster cluster, FatalError fatalError)
    : Job(cluster, fatalError)
{
    protected override Task RunAsync(CancellationToken stop) => watcher.RunAsync(onThresholdsLost: board.RewriteAll, stop);
}

/// <summary>Watches the folder of models.</summary>
internal sealed class CatalogueJob(CatalogueWatcher watcher, Cluster cluster, FatalError fatalError) : Job(cluster, fatalError)
{
    protected override Task RunAsync(CancellationToken stop) => watcher.RunAsync(stop);
}

/// <summary>Reads every model's updates back.</summary>
internal sealed class UpdateBoardJob(UpdateBoard board, Cluster cluster, FatalError fatalError) : Job(cluster, fatalError)
{
    protected override async Task RunAsync(CancellationToken stop)
    {
        await Cluster.FirstSetup.WaitAsync(stop);
        await board.RunAsync(stop);
    }
}

/// <summary>Routes the input topic.</summary>
internal sealed class PredictionsJob(
    Func<IAddressBook, Router> newRouter, PredictionsAddressBook addresses, Cluster cluster, FatalError fatalError)
    : Job(cluster, fatalError)
{
    protected override Task RunAsync(CancellationToken stop) => RunStageAsync("Routing", () => newRouter(addresses), stop);
}

/// <summary>Routes the topics that models name. It joins its group only once there is one, so others need no right to that group.</summary>
internal sealed class ModelTopicsJob(
    Func<IAddressBook, Router> newRouter, ModelTopicsAddressBook addresses, TimeProvider clock, Cluster cluster, FatalError fatalError)
    : Job(cluster, fatalError)
{
    protected override async Task RunAsync(CancellationToken stop)
    {
        while (addresses.Topics.Length == 0)
        {
            await Task.Delay(TimeSpan.FromMilliseconds(500), clock, stop);
        }

        await RunStageAsync("Routing the models' own topics", () => newRouter(addresses), stop);
    }
}

/// <summary>Keeps the windows.</summary>
internal sealed class WindowsJob(Func<WindowOwner> newOwner, Cluster cluster, FatalError fatalError) : Job(cluster, fatalError)
{
    protected override Task RunAsync(CancellationToken stop) => RunStageAsync("Keeping windows", newOwner, stop);
}
