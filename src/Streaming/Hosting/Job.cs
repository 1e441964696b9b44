using Confluent.Kafka;
using Microsoft.Extensions.Hosting;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Hosting;

/// <summary>Work that lasts as long as the worker. A failure that it does not handle itself stops the worker, with its reason.</summary>
internal abstract class Job(Cluster cluster, FatalError fatalError) : BackgroundService
{
    protected Cluster Cluster { get; } = cluster;

    protected sealed override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        try
        {
            await RunAsync(stoppingToken);
        }
        catch (Exception error) when (error is OperationCanceledException or KafkaException && stoppingToken.IsCancellationRequested)
        {
            // The worker is stopping, and what was not saved will be read again.
        }
        catch (Exception error)
        {
            fatalError.Raise(Cluster.Kafka.Redact(error is FailureException ? error.Message : error.ToString()));
        }
    }

    protected abstract Task RunAsync(CancellationToken stop);

    /// <summary>Runs a stage on a thread of its own, and makes a new one whenever Kafka fails it.</summary>
    protected async Task RunStageAsync(string name, Func<Stage> create, CancellationToken stop)
    {
        void RunOnce(CancellationToken token)
        {
            using Stage stage = create();
            stage.Run(token);
        }

        await Cluster.FirstSetup.WaitAsync(stop);
        await Task.Factory.StartNew(
            () => Cluster.Retry(name).Execute(RunOnce, stop),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
    }
}
