using Confluent.Kafka;
using StreamCal.Streaming.Kafka;

namespace StreamCal.Streaming.Ingest;

/// <summary>Puts messages that came some other way on the input topic, where they are treated like any other.</summary>
internal sealed class InputProducer(Cluster cluster) : IDisposable
{
    private readonly Lock gate = new();
    private TrackedProducer? current;

    /// <summary>Fails at once where a send would only wait and then fail, since senders pile up requests meanwhile.</summary>
    /// <exception cref="KafkaException">Kafka is known to be down, or too much is waiting for it.</exception>
    public void ThrowIfUnavailable()
    {
        if (cluster.Problem is { } problem)
        {
            throw new KafkaException(new Error(ErrorCode.Local_AllBrokersDown, problem.TrimEnd('.')));
        }

        if (Working().IsFull)
        {
            throw new KafkaException(new Error(ErrorCode.Local_QueueFull, "Too many are waiting"));
        }
    }

    /// <summary>Completes when the cluster has them all.</summary>
    public Task SendAsync(IEnumerable<Arrival> arrivals)
    {
        TrackedProducer producer = Working();
        return Task.WhenAll(arrivals.Select(arrival => producer.SendAsync(cluster.Topics.Predictions, arrival.ToMessage())));
    }

    public void Dispose() => current?.Dispose();

    private TrackedProducer Working()
    {
        lock (gate)
        {
            if (current is { Failure: not null } failed)
            {
                _ = Task.Run(failed.RetireAsync);
                current = null;
            }

            return current ??= cluster.NewTrackedProducer(cluster.Kafka.Producer(), toleratesRefusals: true);
        }
    }
}
