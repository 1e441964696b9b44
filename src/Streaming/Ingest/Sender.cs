using System.Diagnostics;
using System.Text;
using Confluent.Kafka;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Ingest;

/// <summary>Puts one model's events and labels on the input topic at a steady pace. Their key is the model, so they stay in order.</summary>
internal sealed class Sender : IDisposable
{
    private const int MaxInFlight = 2_000;

    private readonly KafkaSettings kafka;
    private readonly IProducer<byte[], byte[]> producer;
    private readonly string topic;
    private readonly byte[] key;
    private volatile Error? connectionError;

    public Sender(KafkaSettings kafka, string topic, string model)
    {
        this.kafka = kafka;
        this.topic = topic;
        key = Encoding.UTF8.GetBytes(model);
        producer = new ProducerBuilder<byte[], byte[]>(kafka.Producer(lingerMilliseconds: 20))
            .SetLogHandler((_, _) => { })
            .SetErrorHandler((_, error) => connectionError = ConnectionProblem.IsCause(error) ? error : connectionError)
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
            while (sends.Count > MaxInFlight || (sends.TryPeek(out Task? oldest) && oldest.IsCompleted))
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
            string progress = Delivered == 0 ? "No message" : $"After {Delivered} messages, no more";
            throw new FailureException($"{progress} could be sent to {topic}. {CauseOf(error.Error)}");
        }
    }

    private string CauseOf(Error error) => error.Code switch
    {
        ErrorCode.Local_MsgTimedOut when connectionError is { } cause => ConnectionProblem.Describe(kafka, cause),
        ErrorCode.TopicAuthorizationFailed or ErrorCode.ClusterAuthorizationFailed =>
            $"Kafka refuses these credentials the right to write: {kafka.Redact(error.Reason)}. Give them Write and IdempotentWrite.",
        _ => $"Kafka at {kafka.Brokers} did not take it: {kafka.Redact(error.Reason)}. Check that the topic exists; a worker creates it.",
    };
}
