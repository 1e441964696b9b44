using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using StreamCal.Client.Hosting;

namespace StreamCal.Client;

/// <summary>Registers the health check of StreamCal's client.</summary>
public static class StreamCalHealthChecksBuilderExtensions
{
    /// <summary>
    /// Adds a check that is degraded while the update in force is <c>degraded</c>, or older than
    /// <see cref="StreamCalOptions.StaleAfter"/>. Its name is <c>streamcal</c>, or <c>streamcal:model</c> if a model is given.
    /// </summary>
    /// <param name="builder">The host's health checks.</param>
    /// <param name="model">The key of the client to check. Default: the first client.</param>
    /// <param name="failureStatus">The status before the first update. Make it unhealthy to keep a server unready until then.</param>
    /// <param name="tags">Tags to select the check by.</param>
    public static IHealthChecksBuilder AddStreamCal(
        this IHealthChecksBuilder builder,
        string? model = null,
        HealthStatus failureStatus = HealthStatus.Degraded,
        IEnumerable<string>? tags = null)
    {
        ArgumentNullException.ThrowIfNull(builder);
        return builder.Add(new HealthCheckRegistration(
            model is null ? "streamcal" : $"streamcal:{model}",
            provider => new ClientHealthCheck(provider.GetRequiredKeyedService<StreamCalClient>(model)),
            failureStatus,
            tags));
    }
}
