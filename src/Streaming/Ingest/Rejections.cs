using System.Text;
using Confluent.Kafka;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Ingest;

internal sealed record Rejection(DateTimeOffset Time, string? Model, string Origin, string Reason);

/// <summary>Sends unusable messages to the rejected topic, logs some, and remembers the latest.</summary>
internal sealed class Rejections(TopicNames topics, TimeProvider clock, ILogger log)
{
    private const int MostRemembered = 50, BytesKeptOfOversize = 4_096;

    private readonly Queue<Rejection> recent = new();
    private readonly LogLimit limit = new(clock, log, most: 10, "rejections");

    /// <summary>Newest first.</summary>
    public Rejection[] Recent
    {
        get
        {
            lock (recent)
            {
                return [.. recent.Reverse()];
            }
        }
    }

    public Task SendAsync(Outbox outbox, Arrival arrival, string? model, string reason, string? topic = null)
    {
        topic ??= topics.Predictions;
        Note(new Rejection(clock.GetUtcNow(), model, $"{topic}, partition {arrival.Partition}, offset {arrival.Offset}", reason));

        // What was too large to forward would be too large to reject.
        bool cut = arrival.Size > Arrival.MostBytes;
        Arrival kept = cut ? new(arrival.Value[..Math.Min(arrival.Value.Length, BytesKeptOfOversize)], null, []) : arrival;
        Message<byte[], byte[]> message = kept.ToMessage();
        Add("reason", reason);
        Add("topic", topic);
        Add("partition", $"{arrival.Partition}");
        Add("offset", $"{arrival.Offset}");
        Add("truncated", cut ? "true" : null);
        return outbox.SendAsync(topics.Rejected, message);

        void Add(string name, string? value)
        {
            message.Headers.Remove($"streamcal-{name}");
            if (value is not null)
            {
                message.Headers.Add($"streamcal-{name}", Encoding.UTF8.GetBytes(value));
            }
        }
    }

    private void Note(Rejection rejection)
    {
        lock (recent)
        {
            recent.Enqueue(rejection);
            if (recent.Count > MostRemembered)
            {
                recent.Dequeue();
            }
        }

        if (limit.Allows())
        {
            log.Rejected(rejection.Origin, rejection.Reason);
        }
    }
}
