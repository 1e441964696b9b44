using Confluent.Kafka;

namespace StreamCal.Client.Sending;

/// <summary>
/// Sends events and labels to the input topic in the background. When Kafka cannot keep up they are dropped: serving comes first.
/// </summary>
internal sealed class MessageSender : IDisposable
{
    private const int MaxQueuedKilobytes = 32 << 10;

    private static readonly TimeSpan FlushTimeout = TimeSpan.FromSeconds(5);

    private readonly IProducer<Null, byte[]> producer;
    private readonly string topic;
    private readonly Action<string> warn;
    private readonly Action<DeliveryReport<Null, byte[]>> onDelivery;

    public MessageSender(Dictionary<string, string> settings, string topic, Action<string> warn)
    {
        this.topic = topic;
        this.warn = warn;
        onDelivery = report => WarnIfDropped(report.Error);

        // Idempotence stays off: it has errors that end a producer for good, and a rare repeat does a window no harm.
        var config = new ProducerConfig(settings) { DeliveryReportFields = "none" };
        config.AllowAutoCreateTopics ??= false;
        config.CompressionType ??= CompressionType.Lz4;
        config.QueueBufferingMaxKbytes ??= MaxQueuedKilobytes;
        producer = new ProducerBuilder<Null, byte[]>(config)
            .SetLogHandler((_, _) => { })
            .SetErrorHandler((_, error) => warn(error.Reason))
            .Build();
    }

    public bool TrySend(byte[] message)
    {
        try
        {
            producer.Produce(topic, new() { Value = message }, onDelivery);
            return true;
        }
        catch (KafkaException error)
        {
            WarnIfDropped(error.Error);
            return false;
        }
        catch (ObjectDisposedException)
        {
            return false;
        }
    }

    public void Dispose()
    {
        if (producer.Flush(FlushTimeout) > 0)
        {
            warn("The last events and labels were not delivered before the host stopped.");
        }

        producer.Dispose();
    }

    private void WarnIfDropped(Error error)
    {
        if (error.IsError)
        {
            warn($"Events or labels for {topic} are being dropped: {error.Reason}");
        }
    }
}
