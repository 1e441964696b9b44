using Confluent.Kafka;

namespace StreamCal.Worker.Kafka;

/// <summary>A producer that knows how much it holds and whether anything has failed, so that its user can pause or start again.</summary>
internal sealed class Outbox(IProducer<byte[], byte[]> producer) : IDisposable
{
    private const long MostBytes = 32 << 20, BytesForBookkeeping = 1_000;

    private long bytes;
    private volatile KafkaException? failure;

    public bool IsFull => Volatile.Read(ref bytes) > MostBytes;

    public bool HasRoom => Volatile.Read(ref bytes) < MostBytes / 2;

    public KafkaException? Failure => failure;

    /// <summary>Completes, with the message's offset, when the cluster has it.</summary>
    public async Task<long> SendAsync(TopicPartition to, Message<byte[], byte[]> message)
    {
        long size = BytesForBookkeeping + (message.Value?.Length ?? 0);
        Interlocked.Add(ref bytes, size);
        try
        {
            return (await producer.ProduceAsync(to, message)).Offset;
        }
        catch (KafkaException error)
        {
            failure ??= new KafkaException(new Error(error.Error.Code, $"Writing to {to.Topic} failed: {error.Error.Reason}"));
            throw;
        }
        finally
        {
            Interlocked.Add(ref bytes, -size);
        }
    }

    public Task<long> SendAsync(string topic, Message<byte[], byte[]> message) => SendAsync(new TopicPartition(topic, Partition.Any), message);

    public void Dispose() => producer.Dispose();
}
