using System.Text;
using Confluent.Kafka;
using StreamCal.Formats;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Ingest;

internal sealed record Rejection(DateTimeOffset Time, string? Model, string Origin, string Reason);

/// <summary>Sends unusable messages to the rejected topic, logs some, and remembers the latest.</summary>
internal sealed class Rejections(StreamingSettings settings, TimeProvider clock, ILogger<Rejections> log)
{
    private const int MaxRemembered = 50;
    private const int MaxReasonLength = 2_000;
    private const int BytesKeptOfOversize = 4_096;

    private readonly Queue<Rejection> recent = new();
    private readonly LogLimit rejectionLines = new(clock, log, maxLines: 10, "rejections");
    private readonly LogLimit refusalLines = new(clock, log, maxLines: 3, "refusals by the rejected topic");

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

    /// <summary>Whatever a message causes is that message's rejection, even if it is a lack of memory or a bug of ours.</summary>
    public static string ReasonFor(Exception error) => error is InputException
        ? error.Message
        : $"The message could not be read ({error.GetType().Name}: {error.Message}). If it is not unusually large, please report it.";

    /// <summary>Completes when the topic has the message, or has refused even its first bytes.</summary>
    public async Task SendAsync(TrackedProducer producer, Arrival arrival, string? model, string reason)
    {
        string topic = arrival.Topic ?? settings.Topics.Predictions;
        string origin = $"{topic}, partition {arrival.Partition}, offset {arrival.Offset}";
        reason = reason.Length <= MaxReasonLength ? reason : $"{reason[..MaxReasonLength]}…";
        Remember(new Rejection(clock.GetUtcNow(), model, origin, reason));

        // What was too large to forward would be too large to reject.
        string rejected = settings.Topics.Rejected;
        bool isDelivered = arrival.Size <= Arrival.MaxBytes
            && await producer.TrySendAsync(rejected, ToMessage(arrival, topic, reason, truncate: false)) is null;
        if (!isDelivered && await producer.TrySendAsync(rejected, ToMessage(arrival, topic, reason, truncate: true)) is { } refusal
            && refusalLines.Allows())
        {
            log.RejectionRefused(rejected, origin, refusal.Reason);
        }
    }

    private static Message<byte[], byte[]> ToMessage(Arrival arrival, string topic, string reason, bool truncate)
    {
        Arrival kept = truncate ? new(arrival.Value[..Math.Min(arrival.Value.Length, BytesKeptOfOversize)], null, []) : arrival;
        Message<byte[], byte[]> message = kept.ToMessage();
        Set("reason", reason);
        Set("topic", topic);
        Set("partition", $"{arrival.Partition}");
        Set("offset", $"{arrival.Offset}");
        Set("truncated", truncate ? "true" : null);
        return message;

        void Set(string name, string? value)
        {
            message.Headers.Remove($"streamcal-{name}");
            if (value is not null)
            {
                message.Headers.Add($"streamcal-{name}", Encoding.UTF8.GetBytes(value));
            }
        }
    }

    private void Remember(Rejection rejection)
    {
        lock (recent)
        {
            recent.Enqueue(rejection);
            if (recent.Count > MaxRemembered)
            {
                recent.Dequeue();
            }
        }

        if (rejectionLines.Allows())
        {
            log.Rejected(rejection.Origin, rejection.Reason);
        }
    }
}
