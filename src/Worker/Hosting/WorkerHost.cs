using StreamCal.Formats.Registry;
using StreamCal.Streaming.Catalogues;
using StreamCal.Streaming.Hosting;
using StreamCal.Streaming.Memory;
using StreamCal.Streaming.Monitoring;
using StreamCal.Worker.Http;
using StreamCal.Worker.Monitoring;

namespace StreamCal.Worker.Hosting;

/// <summary>Puts a worker together: the pipeline, its metrics and health checks, and the routes.</summary>
internal static class WorkerHost
{
    private const int SpareThreads = 32;

    // Within the 30 s that Kubernetes allows. Only an outage takes this long, and then the last checkpoint stands.
    private static readonly TimeSpan ShutdownTimeout = TimeSpan.FromSeconds(20);

    public static WebApplication Build(ServiceSettings settings, Catalogue catalogue, Action<ILoggingBuilder> logging)
    {
        // Solves hold pool threads, and must not make HTTP and deliveries wait while the pool grows.
        ThreadPool.SetMinThreads(Environment.ProcessorCount + SpareThreads, 1);

        // The empty builder reads no ASPNETCORE_ variables or settings files, so nothing but --urls can move the worker off loopback.
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().UseUrls([.. settings.Urls]).ConfigureKestrel(server =>
        {
            server.Limits.MaxRequestBodySize = RequestBodies.MaxBytes;
            server.AddServerHeader = false;
        });
        logging(builder.Logging
            .AddFilter("Microsoft", LogLevel.Warning)
            .AddFilter("Microsoft.Extensions.Hosting", LogLevel.None)
            .AddFilter("Microsoft.Extensions.Diagnostics.HealthChecks", LogLevel.None));
        builder.Services
            .Configure<HostOptions>(host =>
            {
                host.ShutdownTimeout = ShutdownTimeout;
                host.ServicesStopConcurrently = true;
            })
            .AddSingleton(TimeProvider.System)
            .AddSingleton(settings.Streaming)
            .AddSingleton(catalogue)
            .AddSingleton(new MemoryBudget(settings.MemoryLimit ?? MemoryBudget.OfProcess()))
            .AddSingleton(new WriteGuard(settings.Token(), settings.Urls))
            .AddStreaming()
            .AddMonitoring()
            .AddRoutes();
        if (settings.SchemaRegistry is { } registry)
        {
            builder.Services.AddSingleton(provider =>
                new SchemaRegistry(registry, TimeProvider.System, provider.GetRequiredService<ILogger<SchemaRegistry>>().RegistryProblem));
        }

        WebApplication app = builder.Build();

        // A bad URL or certificate is refused now, and not when the router starts.
        _ = app.Services.GetService<SchemaRegistry>();
        app.MapRoutes();
        return app;
    }
}
