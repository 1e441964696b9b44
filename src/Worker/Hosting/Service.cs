using System.Net.Sockets;
using StreamCal.Contracts;
using StreamCal.Streaming.Catalogues;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Monitoring;
using StreamCal.Streaming.Publishing;
using StreamCal.Worker.Broker;

namespace StreamCal.Worker.Hosting;

/// <summary>A worker as the commands see it: a host to run, and the embedded broker if the settings name no other.</summary>
internal sealed class Service : IAsyncDisposable
{
    private readonly EmbeddedBroker? broker;
    private readonly WebApplication app;

    public Service(ServiceSettings settings, Catalogue catalogue, Action<ILoggingBuilder> logging)
    {
        StreamingSettings streaming = settings.Streaming;
        if (streaming.Kafka.Brokers.Length == 0)
        {
            broker = new EmbeddedBroker();
            Array.ForEach(TopicPlan.For(streaming.Topics, streaming.Partitions), plan => broker.CreateTopic(plan.Name, plan.Partitions));
            streaming = streaming with { Kafka = streaming.Kafka.On(broker.Address) };
        }

        Streaming = streaming;
        app = WorkerHost.Build(settings with { Streaming = streaming }, catalogue, logging);
    }

    public StreamingSettings Streaming { get; }

    public ICollection<string> Urls => app.Urls;

    /// <summary>Cancelled by SIGTERM, Ctrl-C or a fatal error.</summary>
    public CancellationToken Stopping => app.Lifetime.ApplicationStopping;

    public ThresholdUpdate? LatestUpdate(string model) => app.Services.GetRequiredService<UpdateBoard>().Find(model)?.Update;

    /// <exception cref="FailureException">An address cannot be listened on.</exception>
    public async Task StartAsync()
    {
        try
        {
            await app.StartAsync();
        }
        catch (OperationCanceledException)
        {
            // It has been told to stop already, and WaitAsync says why.
            return;
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            throw new FailureException($"{error.Message.TrimEnd('.')}. Choose another address with --urls.");
        }

        ILogger log = app.Services.GetRequiredService<ILogger<Service>>();
        string urls = string.Join(' ', Urls);
        int models = app.Services.GetRequiredService<Catalogue>().Models.Count;
        log.Started(urls, Streaming.Kafka.Brokers, models);
        if (broker is not null)
        {
            log.Embedded(broker.Address);
        }
    }

    /// <summary>Waits until the worker is told to stop, and has stopped.</summary>
    /// <exception cref="FailureException">A fatal error stopped it.</exception>
    public async Task WaitAsync(CancellationToken cancellation)
    {
        await app.WaitForShutdownAsync(cancellation);
        if (app.Services.GetRequiredService<FatalError>().Reason is { } reason)
        {
            throw new FailureException(reason);
        }
    }

    public async ValueTask DisposeAsync()
    {
        // A command that fails between starting and waiting must still leave its groups before the broker goes.
        if (!app.Lifetime.ApplicationStopped.IsCancellationRequested)
        {
            await app.StopAsync();
        }

        await app.DisposeAsync();
        broker?.Dispose();
    }
}
