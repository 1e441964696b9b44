using System.Diagnostics;
using System.Text;
using Confluent.Kafka;
using StreamCal.Streaming.Kafka;

namespace StreamCal.Streaming.Ingest;

/// <summary>Puts one model's events on the input topic at a steady pace. Their key is the model, so they stay in order.</summary>
internal sealed class Sender : IDisposable
{
    private const int MostInFlight = 2_000;

    private readonly KafkaSettings kafka;
    private readonly IProducer<byte[], byte[]> producer;
    private readonly string topic;
    private readonly byte[] key;
    private volatile string? lastError;

    public Sender(KafkaSettings kafka, string topic, string model)
    {
        (this.kafka, this.topic, key) = (kafka, topic, Encoding.UTF8.GetBytes(model));
        producer = new ProducerBuilder<byte[], byte[]>(kafka.Producer(lingerMilliseconds: 20))
            .SetLogHandler((_, _) => { })
            .SetErrorHandler((_, error) => lastError = error.Code == ErrorCode.Local_AllBrokersDown ? lastError : error.Reason)
            .Build();
    }

    public long Delivered { get; private set; }

    /// <summary>Completes when the cluster has every message. Each takes up the time that <paramref name="secondsFor"/> gives it.</summary>
    public async Task SendAsync(IEnumerable<byte[]> messages, Func<byte[], double> secondsFor, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        Queue<Task> sends = new();
        double due = 0;
        foreach (byte[] message in messages)
        {
            // Time lost to a slow source or broker is not made up with a burst.
            due = Math.Max(due, clock.Elapsed.TotalSeconds - 0.1);
            await Task.Delay(TimeSpan.FromSeconds(Math.Max(0, due - clock.Elapsed.TotalSeconds)), cancellation);
            due += secondsFor(message);
            sends.Enqueue(producer.ProduceAsync(topic, new() { Key = key, Value = message }, cancellation));
            while (sends.Count > MostInFlight || (sends.TryPeek(out Task? oldest) && oldest.IsCompleted))
            {
                await ConfirmAsync(sends.Dequeue());
            }
        }

        while (sends.Count > 0)
        {
            await ConfirmAsync(sends.Dequeue());
        }
    }

    public void Dispose() => producer.Dispose();

    private async Task ConfirmAsync(Task send)
    {
        try
        {
            await send;
            Delivered++;
        }
        catch (KafkaException error)
        {
            string sofar = Delivered == 0 ? "No event" : $"After {Delivered} events, no more";
            throw new FailureException($"{sofar} could be sent to {topic} at {kafka.Brokers}: "
                + $"{kafka.Redact(lastError ?? error.Error.Reason)}. Check --brokers, and that the topic exists.");
        }
    }
}
