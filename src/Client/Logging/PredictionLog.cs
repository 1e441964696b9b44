using System.Buffers;
using System.Globalization;
using System.Text.Json;
using Confluent.Kafka;

namespace StreamCal.Client.Logging;

/// <summary>
/// Sends predictions to the input topic in the background. When Kafka cannot keep up they are dropped: serving comes first.
/// </summary>
internal sealed class PredictionLog : IDisposable
{
    private readonly IProducer<Null, byte[]> producer;
    private readonly string topic;
    private readonly Action<string> warn;
    private readonly Action<DeliveryReport<Null, byte[]>> onDelivery;

    public PredictionLog(Dictionary<string, string> settings, string topic, Action<string> warn)
    {
        (this.topic, this.warn) = (topic, warn);
        var config = new ProducerConfig(settings) { DeliveryReportFields = "none" };

        // Idempotence stays off: it has errors that end a producer for good, and a rare repeat does a window no harm.
        config.CompressionType ??= CompressionType.Lz4;
        config.QueueBufferingMaxKbytes ??= 32 << 10;
        producer = new ProducerBuilder<Null, byte[]>(config)
            .SetLogHandler((_, _) => { })
            .SetErrorHandler((_, error) => warn(error.Reason))
            .Build();
        onDelivery = report => Dropped(report.Error);
    }

    public static byte[] ToJson(
        string model, string? id, DateTimeOffset time, Action<Utf8JsonWriter> writeFeatures, IEnumerable<(string, double)> probabilities)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            json.WriteString("model", model);
            json.WriteString("id", id);
            json.WriteString("time", time.UtcDateTime);
            json.WritePropertyName("features");
            writeFeatures(json);
            json.WriteStartObject("probabilities");
            foreach ((string name, double probability) in probabilities)
            {
                json.WriteNumber(name, probability);
            }

            json.WriteEndObject();
            json.WriteEndObject();
        }

        return buffer.WrittenSpan.ToArray();
    }

    public static void WriteList(Utf8JsonWriter json, double[] features)
    {
        json.WriteStartArray();
        Array.ForEach(features, value => WriteNumber(json, value));
        json.WriteEndArray();
    }

    public static void WriteNamed(Utf8JsonWriter json, IReadOnlyDictionary<string, object?> features)
    {
        json.WriteStartObject();
        foreach ((string name, object? value) in features)
        {
            json.WritePropertyName(name);
            if (value is IConvertible number and not (string or char or Enum or DateTime or DBNull))
            {
                WriteNumber(json, number.ToDouble(CultureInfo.InvariantCulture));
            }
            else
            {
                json.WriteStringValue(value is null ? null : Convert.ToString(value, CultureInfo.InvariantCulture));
            }
        }

        json.WriteEndObject();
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
            Dropped(error.Error);
            return false;
        }
        catch (ObjectDisposedException)
        {
            return false;
        }
    }

    public void Dispose()
    {
        if (producer.Flush(TimeSpan.FromSeconds(5)) > 0)
        {
            warn("The last logged predictions were not delivered before the host stopped.");
        }

        producer.Dispose();
    }

    // JSON has no NaN or infinity. As a string, the first counts as missing and the second gets the event rejected with its reason.
    private static void WriteNumber(Utf8JsonWriter json, double value)
    {
        if (double.IsFinite(value))
        {
            json.WriteNumberValue(value);
        }
        else
        {
            json.WriteStringValue(value.ToString(CultureInfo.InvariantCulture));
        }
    }

    private void Dropped(Error error)
    {
        if (error.IsError)
        {
            warn($"Logged predictions are being dropped: {error.Reason}");
        }
    }
}
