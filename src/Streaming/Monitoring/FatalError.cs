using Microsoft.Extensions.Hosting;

namespace StreamCal.Streaming.Monitoring;

/// <summary>Stops the worker for a reason that no retry will cure, and keeps that reason for the exit code.</summary>
internal sealed class FatalError(IHostApplicationLifetime lifetime, ILogger<FatalError> log)
{
    private string? reason;

    /// <summary>Null unless the worker is stopping for such a reason.</summary>
    public string? Reason => Volatile.Read(ref reason);

    public void Raise(string cause)
    {
        if (Interlocked.CompareExchange(ref reason, cause, null) is null)
        {
            log.Fatal(cause);

            // The caller may be inside one of librdkafka's callbacks, which must not wait for the stop.
            _ = Task.Run(lifetime.StopApplication);
        }
    }
}
