using System.Collections.Concurrent;
using Confluent.Kafka;

namespace StreamCal.Streaming.Kafka;

/// <summary>
/// A producer that knows how much it holds, for how long, and whether anything has failed. After a failure it sends nothing more,
/// so that no message overtakes a lost one. If it <paramref name="toleratesRefusals"/>, a message that the broker refuses for its
/// size or form fails alone.
/// </summary>
internal sealed class TrackedProducer(IProducer<byte[], byte[]> producer, TimeProvider clock, bool toleratesRefusals = false) : IDisposable
{
    private const long MaxBytes = 32 << 20;
    private const long BytesForBookkeeping = 1_000;

    private static readonly TimeSpan StalledAfter = TimeSpan.FromSeconds(15);

    private readonly ConcurrentDictionary<long, (string Topic, long Since)> waiting = new();
    private long bytes;
    private long sends;
    private volatile KafkaException? failure;

    public bool IsFull => Volatile.Read(ref bytes) > MaxBytes;

    public bool HasRoom => Volatile.Read(ref bytes) < MaxBytes / 2;

    public KafkaException? Failure => failure;

    /// <summary>A topic that has not taken a message for too long. librdkafka retries some errors for ever, and in silence.</summary>
    public string? StalledTopic => Volatile.Read(ref bytes) == 0
        ? null
        : waiting.FirstOrDefault(send => clock.GetElapsedTime(send.Value.Since) > StalledAfter).Value.Topic;

    /// <summary>Whether the broker refuses this message itself, so that sending it again cannot help.</summary>
    public static bool IsRefusal(Error error) => error.Code is ErrorCode.MsgSizeTooLarge or ErrorCode.RecordListTooLarge
        or ErrorCode.InvalidRecord or ErrorCode.InvalidMsgSize;

    /// <summary>Completes, with the message's offset, when the cluster has it.</summary>
    public async Task<long> SendAsync(TopicPartition to, Message<byte[], byte[]> message)
    {
        if (failure is { } earlier)
        {
            throw new KafkaException(earlier.Error);
        }

        long size = BytesForBookkeeping + (message.Value?.Length ?? 0);
        long number = Interlocked.Increment(ref sends);
        Interlocked.Add(ref bytes, size);
        waiting[number] = (to.Topic, clock.GetTimestamp());
        try
        {
            return (await producer.ProduceAsync(to, message)).Offset;
        }
        catch (KafkaException error) when (!(toleratesRefusals && IsRefusal(error.Error)))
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

    /// <summary>Completes when the cluster has the message or has refused it, with the refusal if there is one.</summary>
    public async Task<Error?> TrySendAsync(string topic, Message<byte[], byte[]> message)
    {
        try
        {
            await SendAsync(topic, message);
            return null;
        }
        catch (KafkaException error) when (IsRefusal(error.Error))
        {
            return error.Error;
        }
    }

    /// <summary>Disposes of a failed producer once its last senders have their answers.</summary>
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
