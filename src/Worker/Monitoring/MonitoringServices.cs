using StreamCal.Streaming.Monitoring;

namespace StreamCal.Worker.Monitoring;

/// <summary>Registers the metrics and the health checks with a host.</summary>
internal static class MonitoringServices
{
    public const string Liveness = "liveness";
    public const string Readiness = "readiness";

    public static IServiceCollection AddMonitoring(this IServiceCollection services)
    {
        services.AddHealthChecks().AddCheck<LivenessCheck>(Liveness).AddCheck<ReadinessCheck>(Readiness);
        return services
            .AddSingleton<ReadinessCheck>()
            .AddSingleton<LivenessCheck>()
            .AddSingleton<PrometheusMetrics>()
            .AddSingleton<IStreamMetrics>(provider => provider.GetRequiredService<PrometheusMetrics>())
            .AddSingleton<ScrapedGauges>();
    }
}
