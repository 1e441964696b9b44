using Microsoft.Extensions.Diagnostics.HealthChecks;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Worker.Monitoring;

/// <summary>Fails only where a restart would help. An outage of Kafka is not such a case.</summary>
internal sealed class LivenessCheck(StageMonitors stages) : IHealthCheck
{
    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default) =>
        Task.FromResult(
            stages.All.Any(stage => stage.IsStuck)
                ? HealthCheckResult.Unhealthy("A polling thread is stuck.")
                : HealthCheckResult.Healthy());
}
