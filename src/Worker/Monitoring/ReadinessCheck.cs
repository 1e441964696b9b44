using Microsoft.Extensions.Diagnostics.HealthChecks;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Monitoring;
using StreamCal.Streaming.Publishing;

namespace StreamCal.Worker.Monitoring;

/// <summary>Whether the worker as a whole is at work. No single model, or topic of one, can fail it.</summary>
internal sealed class ReadinessCheck(Cluster cluster, UpdateBoard board, StageMonitors stages, IHostApplicationLifetime lifetime)
    : IHealthCheck
{
    /// <summary>Why the worker is not ready, or null if it is.</summary>
    public string? Problem => lifetime.ApplicationStopping.IsCancellationRequested ? "This worker is stopping."
        : cluster.Problem
            ?? (board.HasCaughtUp ? null : $"This worker is still reading {cluster.Topics.Thresholds}.")
            ?? stages.Predictions.ProblemReading(cluster.Topics.Predictions)
            ?? stages.ModelTopics.ProblemWriting
            ?? stages.Windows.ProblemReading(cluster.Topics.Routed);

    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default) =>
        Task.FromResult(Problem is { } problem ? HealthCheckResult.Unhealthy(problem) : HealthCheckResult.Healthy());
}
