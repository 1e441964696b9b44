using System.Text;
using Confluent.Kafka;
using StreamCal.Streaming.Ingest;
using StreamCal.Streaming.Kafka;

namespace StreamCal.Streaming.Routing;

/// <summary>
/// Gathers messages into bursts, and sends each burst as one record for each model, which costs far less than a record for each event.
/// </summary>
internal sealed class BatchSender(TrackedProducer producer, string routedTopic, int partitions, Pacer? pacer)
{
    // Under the size at which .NET keeps an array apart, to be freed only by a full collection.
    private const int BatchBytes = 80_000;
    private const int BurstMessages = 4_000;
    private const int BurstBytes = 2 << 20;

    private readonly Dictionary<(string Model, string Topic), OpenBatch> batches = [];
    private readonly Queue<Burst> inFlight = new();
    private Burst burst = new();

    public bool IsGathering => burst.Messages > 0;

    public bool IsSending => inFlight.Count > 0;

    public bool IsBurstFull => burst.Messages >= BurstMessages || burst.Bytes >= BurstBytes;

    public void Add(string model, Arrival arrival, RouterSession session)
    {
        (string, string) key = (model, session.Topic);
        if (!batches.TryGetValue(key, out OpenBatch? batch) || batch.Messages.Size + arrival.Size > BatchBytes)
        {
            if (batch is not null)
            {
                Send(model, session.Topic, batch);
            }

            batch = new OpenBatch(new(), []);
            batches[key] = batch;
        }

        batch.Messages.Add(arrival);
        batch.LastOffsets[session] = arrival.Offset;
    }

    /// <summary>The burst's offsets are stored only after this delivery too.</summary>
    public void WaitFor(Task delivery) => burst.Deliveries.Add(delivery);

    /// <summary>Counts a message as part of the burst, whatever became of it.</summary>
    public void MovePast(RouterSession session, long offset, int bytes)
    {
        burst.NextOffsets[session] = offset + 1;
        burst.Messages++;
        burst.Bytes += bytes;
    }

    /// <summary>Sends a record with no messages, which only tells the model's owner how far the group has committed.</summary>
    public void Confirm(string model, string topic, IEnumerable<RouterSession> sessions)
    {
        using var empty = new RoutedBatch();
        Send(model, empty, new RoutedOrigin(topic, [.. sessions.Select(session => session.Describe())]));
    }

    public void EndBurst()
    {
        if (!IsGathering && burst.Deliveries.Count == 0)
        {
            return;
        }

        foreach (((string model, string topic), OpenBatch batch) in batches)
        {
            Send(model, topic, batch);
        }

        batches.Clear();
        burst.Delivery = Task.WhenAll(burst.Deliveries);
        inFlight.Enqueue(burst);
        burst = new Burst();
    }

    public void Flush(TimeSpan timeout)
    {
        EndBurst();
        Task.WhenAny(Task.WhenAll(inFlight.Select(each => each.Delivery))).Wait(timeout);
    }

    /// <summary>The offsets that the oldest burst reached, if it is delivered.</summary>
    public Dictionary<RouterSession, long>? TakeDelivered() =>
        inFlight.TryPeek(out Burst? oldest) && oldest.Delivery.IsCompletedSuccessfully ? inFlight.Dequeue().NextOffsets : null;

    private void Send(string model, string topic, OpenBatch batch)
    {
        foreach ((RouterSession session, long offset) in batch.LastOffsets)
        {
            session.Unconfirmed[model] = offset;
        }

        using RoutedBatch messages = batch.Messages;
        Send(model, messages, new RoutedOrigin(topic, [.. batch.LastOffsets.Keys.Select(session => session.Describe())]));
    }

    private void Send(string model, RoutedBatch messages, RoutedOrigin origin)
    {
        var to = new TopicPartition(routedTopic, RoutedBatch.PartitionOf(model, partitions));
        Task<long> delivery = producer.SendAsync(to, new()
        {
            Key = Encoding.UTF8.GetBytes(model),
            Value = messages.ToArray(),
            Headers = new() { { RoutedOrigin.HeaderName, origin.ToArray() } },
        });
        WaitFor(delivery);
        pacer?.Sent(to.Partition, delivery, messages.Size);
    }

    private sealed record OpenBatch(RoutedBatch Messages, Dictionary<RouterSession, long> LastOffsets);

    private sealed class Burst
    {
        public List<Task> Deliveries { get; } = [];

        public Dictionary<RouterSession, long> NextOffsets { get; } = [];

        public Task Delivery { get; set; } = Task.CompletedTask;

        public int Messages { get; set; }

        public long Bytes { get; set; }
    }
}
