using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming;

/// <summary>Stops the worker for a reason that no retry will cure, and keeps that reason for the exit code.</summary>
internal sealed class Lifeline(Action stop, ILogger log)
{
    private string? failure;

    public string? Failure => Volatile.Read(ref failure);

    public void Fail(string reason)
    {
        if (Interlocked.CompareExchange(ref failure, reason, null) is null)
        {
            log.Fatal(reason);

            // The caller may be inside one of librdkafka's callbacks.
            _ = Task.Run(stop);
        }
    }
}
