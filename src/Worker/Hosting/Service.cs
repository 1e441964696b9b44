using StreamCal.Streaming;
using StreamCal.Streaming.Catalogues;
using StreamCal.Streaming.Ingest;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Monitoring;
using StreamCal.Streaming.Windows;
using StreamCal.Worker.Broker;
using StreamCal.Worker.Http;
using StreamCal.Worker.Monitoring;

namespace StreamCal.Worker;

/// <summary>One worker: the two stages, the reader of updates, the watchers of Kafka and of the models' folder, and HTTP.</summary>
internal sealed class Service : IAsyncDisposable
{
    private const int SpareThreads = 32;

    // Within the 30 s that Kubernetes allows. Only an outage takes this long, and then the last checkpoint stands.
    private static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(20);

    private readonly EmbeddedBroker? broker;
    private readonly WebApplication app;
    private readonly Lifeline lifeline;
    private readonly EventsRoute events;
    private readonly StageMonitor routing, owning;
    private Task jobs = Task.CompletedTask;

    /// <summary>Starts the embedded broker if the settings name no other.</summary>
    public Service(ServiceSettings settings, Catalogue catalogue, Action<ILoggingBuilder> logging)
    {
        if (settings.Kafka.Brokers.Length == 0)
        {
            broker = new EmbeddedBroker();
            Array.ForEach(TopicPlan.For(settings.Topics, settings.Partitions), plan => broker.CreateTopic(plan.Name, plan.Partitions));
            settings = settings with { Kafka = settings.Kafka.On(broker.Address) };
        }

        // Solves hold pool threads, and must not make HTTP and deliveries wait while the pool grows.
        ThreadPool.SetMinThreads(Environment.ProcessorCount + SpareThreads, 1);
        app = NewApp(settings, logging);
        ILogger log = app.Services.GetRequiredService<ILoggerFactory>().CreateLogger("StreamCal");
        lifeline = new Lifeline(app.Lifetime.StopApplication, log);
        Parts = new ServiceParts(settings, catalogue, lifeline, TimeProvider.System, log);
        routing = Parts.Metrics.Watch(settings.Topics.Predictions, Parts.Clock, log);
        owning = Parts.Metrics.Watch(settings.Topics.Routed, Parts.Clock, log);
        Health = new Health(Parts, [routing, owning], Stopping);
        events = new EventsRoute(Parts, new WriteGuard(settings.Token(), settings.Urls));
        new Routes(Parts, Health, events).Map(app);
    }

    public ServiceParts Parts { get; }

    public Health Health { get; }

    public ICollection<string> Urls => app.Urls;

    /// <summary>Cancelled by SIGTERM, Ctrl-C or a fatal error.</summary>
    public CancellationToken Stopping => app.Lifetime.ApplicationStopping;

    public async Task StartAsync()
    {
        try
        {
            await app.StartAsync();
        }
        catch (OperationCanceledException)
        {
            // Told to stop already. WaitAsync says why.
            return;
        }
        catch (Exception error) when (error is IOException or InvalidOperationException or System.Net.Sockets.SocketException)
        {
            throw new FailureException($"{error.Message.TrimEnd('.')}. Choose another address with --urls.");
        }

        (string urls, string brokers) = (string.Join(' ', Urls), Parts.Cluster.Kafka.Brokers);
        Parts.Log.Started(urls, brokers, Parts.Catalogue.Models.Count);
        if (broker is not null)
        {
            Parts.Log.Embedded(brokers);
        }

        jobs = Task.WhenAll(
            RunAsync(() => Parts.Cluster.WatchAsync(Stopping)),
            RunAsync(WatchModelsAsync),
            RunAsync(() => AfterTopicsAsync(() => Parts.Board.RunAsync(Stopping))),
            RunAsync(() => AfterTopicsAsync(() => RunStageAsync("Routing", () => new Router(Parts, routing, owning)))),
            RunAsync(() => AfterTopicsAsync(() => RunStageAsync("Keeping windows", () => new WindowOwner(Parts, owning, routing)))));
    }

    /// <summary>Waits until the worker is told to stop.</summary>
    /// <exception cref="FailureException">A fatal error stopped it.</exception>
    public async Task WaitAsync(CancellationToken cancellation)
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, Stopping);
        await Task.Delay(Timeout.Infinite, either.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (lifeline.Failure is { } failure)
        {
            throw new FailureException(failure);
        }
    }

    public async ValueTask DisposeAsync()
    {
        app.Lifetime.StopApplication();
        await Task.WhenAny(Task.WhenAll(jobs, app.StopAsync()), Task.Delay(StopTimeout));
        events.Dispose();
        await app.DisposeAsync();
        broker?.Dispose();
    }

    // The empty builder reads no ASPNETCORE_ variables or settings files, so nothing but --urls can move the worker off loopback.
    private static WebApplication NewApp(ServiceSettings settings, Action<ILoggingBuilder> logging)
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().UseUrls([.. settings.Urls]).ConfigureKestrel(server =>
        {
            server.Limits.MaxRequestBodySize = EventsRoute.MostBodyBytes;
            server.AddServerHeader = false;
        });
        builder.Services.AddRoutingCore();
        logging(builder.Logging.AddFilter("Microsoft", LogLevel.Warning).AddFilter("Microsoft.Extensions.Hosting", LogLevel.None));
        return builder.Build();
    }

    private async Task RunAsync(Func<Task> job)
    {
        try
        {
            await Task.Run(job);
        }
        catch (Exception error) when (error is OperationCanceledException or Confluent.Kafka.KafkaException
            && Stopping.IsCancellationRequested)
        {
            // Stopping, and what was not saved will be read again.
        }
        catch (Exception error)
        {
            lifeline.Fail(Parts.Cluster.Kafka.Redact(error is FailureException ? error.Message : error.ToString()));
        }
    }

    private async Task AfterTopicsAsync(Func<Task> job)
    {
        await Parts.Cluster.Partitions.WaitAsync(Stopping);
        await job();
    }

    private Task RunStageAsync(string what, Func<Stage> create) => Task.Factory.StartNew(
        () => Parts.Cluster.Retry(what).Execute(
            stop =>
            {
                using Stage stage = create();
                stage.Run(stop);
            },
            Stopping),
        CancellationToken.None,
        TaskCreationOptions.LongRunning,
        TaskScheduler.Default);

    private async Task WatchModelsAsync()
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1));
        while (await timer.WaitForNextTickAsync(Stopping))
        {
            Parts.Catalogue.Rescan(Parts.Log);
        }
    }
}
