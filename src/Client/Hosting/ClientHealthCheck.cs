using Microsoft.Extensions.Diagnostics.HealthChecks;
using StreamCal.Contracts;

namespace StreamCal.Client.Hosting;

/// <summary>Says whether a client's sets can be trusted. It reads the update in force, and never asks Kafka.</summary>
internal sealed class ClientHealthCheck(StreamCalClient client) : IHealthCheck
{
    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        if (client.Update is not { } update)
        {
            return Task.FromResult(
                new HealthCheckResult(context.Registration.FailureStatus, "There is no update yet, so sets hold every label."));
        }

        TimeSpan age = client.AgeOf(update);
        (HealthStatus status, string description) = Judge(update, age);
        Dictionary<string, object> data = new()
        {
            ["sequence"] = update.Sequence,
            ["ageSeconds"] = age.TotalSeconds,
            ["findings"] = update.Findings.Select(finding => finding.Code).ToArray(),
        };
        return Task.FromResult(new HealthCheckResult(status, description, data: data));
    }

    // Never unhealthy: a restart of the model server cures none of this, and every replica would fail at once.
    private (HealthStatus Status, string Description) Judge(ThresholdUpdate update, TimeSpan age)
    {
        bool restsOnEvents = update.Window.Size > 0;
        if (restsOnEvents && age > client.Options.StaleAfter)
        {
            return (HealthStatus.Degraded, $"The threshold rests on no event since {update.NewestEvent ?? update.Time:u}. "
                + "The model is quiet, its events are rejected, or the workers lag or are down.");
        }

        HealthStatus status = update.Status == UpdateStatus.Degraded ? HealthStatus.Degraded : HealthStatus.Healthy;
        string basis = restsOnEvents ? "The threshold rests on recent events." : "The threshold rests on the reservoir alone.";
        return (status, update.Warnings is [var gravest, ..] ? gravest : basis);
    }
}
