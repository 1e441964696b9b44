using Confluent.Kafka;
using StreamCal.Streaming.Ingest;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Ownership;

/// <summary>Sends a partition's updates and rejections, and makes its next checkpoint wait for them.</summary>
internal sealed class PartitionOutput(
    TrackedProducer producer,
    CheckpointSchedule checkpoints,
    TopicNames topics,
    Rejections rejections,
    IStreamMetrics metrics,
    TimeProvider clock)
{
    /// <summary>Completes with the broker's refusal, if it refuses.</summary>
    public Task<Error?> PublishAsync(Message<byte[], byte[]> update)
    {
        Task<Error?> delivery = producer.TrySendAsync(topics.Thresholds, update);
        checkpoints.WaitFor(delivery);
        return delivery;
    }

    public void Reject(Arrival arrival, string? model, string reason) =>
        checkpoints.WaitFor(rejections.SendAsync(producer, arrival, model, reason));

    public void RejectUnaddressed(Arrival arrival, string reason)
    {
        metrics.CountUnaddressed();
        Reject(arrival, model: null, reason);
    }

    public void RejectRoutedRecord(ConsumeResult<byte[], byte[]> record, string damage) => RejectUnaddressed(
        Arrival.Of(record, topics.Routed, clock.GetUtcNow()), $"{damage} Only workers of this release may write to {topics.Routed}.");
}
