using System.Collections.Concurrent;
using Confluent.Kafka;

namespace StreamCal.Streaming.Kafka;

/// <summary>
/// A producer that knows how much it holds, for how long, and whether anything has failed. After a failure it sends nothing more,
/// so that no message overtakes a lost one.
/// </summary>
internal sealed class Outbox(IProducer<byte[], byte[]> producer, TimeProvider clock) : IDisposable
{
    private const long MostBytes = 32 << 20, BytesForBookkeeping = 1_000;

    private static readonly TimeSpan LongWait = TimeSpan.FromSeconds(15);

    private readonly ConcurrentDictionary<long, (string Topic, long Since)> waiting = new();
    private long bytes, count;
    private volatile KafkaException? failure;

    public bool IsFull => Volatile.Read(ref bytes) > MostBytes;

    public bool HasRoom => Volatile.Read(ref bytes) < MostBytes / 2;

    public KafkaException? Failure => failure;

    /// <summary>A topic that has not taken a message for too long. librdkafka retries some errors for ever, and in silence.</summary>
    public string? StalledTopic => waiting.FirstOrDefault(send => clock.GetElapsedTime(send.Value.Since) > LongWait).Value.Topic;

    /// <summary>Completes, with the message's offset, when the cluster has it.</summary>
    public async Task<long> SendAsync(TopicPartition to, Message<byte[], byte[]> message)
    {
        (long size, long number) = (BytesForBookkeeping + (message.Value?.Length ?? 0), Interlocked.Increment(ref count));
        Interlocked.Add(ref bytes, size);
        waiting[number] = (to.Topic, clock.GetTimestamp());
        try
        {
            return failure is { } earlier ? throw new KafkaException(earlier.Error) : (await producer.ProduceAsync(to, message)).Offset;
        }
        catch (KafkaException error)
        {
            failure ??= new KafkaException(new Error(error.Error.Code, $"Writing to {to.Topic} failed: {error.Error.Reason}"));
            throw;
        }
        finally
        {
            waiting.TryRemove(number, out _);
            Interlocked.Add(ref bytes, -size);
        }
    }

    public Task<long> SendAsync(string topic, Message<byte[], byte[]> message) =>
        SendAsync(new TopicPartition(topic, Partition.Any), message);

    /// <summary>Disposes of a failed outbox once its last senders have their answers.</summary>
    public async Task RetireAsync()
    {
        while (!waiting.IsEmpty)
        {
            await Task.Delay(TimeSpan.FromSeconds(1), clock);
        }

        Dispose();
    }

    public void Dispose() => producer.Dispose();
}
