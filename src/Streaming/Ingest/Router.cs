using System.Text;
using Confluent.Kafka;
using StreamCal.Formats;
using StreamCal.Models.Loading;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Ingest;

/// <summary>The stateless stage: regroups the input topic by model, so that each model's events reach one owner in order.</summary>
internal sealed class Router(ServiceParts parts, StageMonitor monitor, StageMonitor owner)
    : Stage(parts.Cluster, parts.Cluster.Topics.Predictions, $"{parts.Settings.Group}.router", monitor)
{
    // A burst goes out as one record for each model, which costs far less than a record for each event.
    private const int BatchBytes = 128 << 10, BurstMessages = 2_000, BurstBytes = 1 << 20;

    private readonly int partitions = parts.Cluster.Partitions.Result;
    private readonly Pacer? pacer = parts.Cluster.IsEmbedded ? new(owner) : null;
    private readonly Dictionary<string, RoutedBatch> batches = [];
    private readonly Queue<(Task Delivery, Dictionary<int, long> Positions)> bursts = new();
    private Dictionary<int, long> positions = [];
    private List<Task> sends = [];
    private (int Messages, int Bytes) burst;

    protected override int Patience => bursts.Count > 0 ? 1 : burst.Messages > 0 ? 0 : 100;

    protected override IEnumerable<Offset> Open(List<TopicPartition> partitions) =>
        partitions.Count == 0 ? []
            : partitions.Join(Consumer.Committed(partitions, HandoverTimeout), each => each, at => at.TopicPartition, (_, at) => at.Offset);

    protected override void Close(int[] partitions, bool canSave)
    {
        EndBurst();
        if (canSave)
        {
            Task.WhenAny(Task.WhenAll(bursts.Select(each => each.Delivery))).Wait(HandoverTimeout);
            StoreDelivered();
        }

        foreach ((_, Dictionary<int, long> reached) in bursts)
        {
            Array.ForEach(partitions, partition => reached.Remove(partition));
        }
    }

    protected override void Handle(ConsumeResult<byte[], byte[]> record)
    {
        var arrival = Arrival.Of(record, parts.Clock.GetUtcNow());
        try
        {
            Add(Addressing.Find(arrival, parts.Catalogue.Models), arrival);
        }
        catch (InputException error)
        {
            parts.Metrics.CountUnaddressed();
            sends.Add(parts.Rejections.SendAsync(Outbox, arrival, model: null, error.Message));
        }

        positions[record.Partition] = record.Offset + 1;
        burst = (burst.Messages + 1, burst.Bytes + arrival.Value.Length);
    }

    protected override void Tick(bool idle)
    {
        // A trickle goes out at once. While a burst is on its way the next one gathers, so records grow with the load.
        StoreDelivered();
        if ((idle && bursts.Count == 0) || burst.Messages >= BurstMessages || burst.Bytes >= BurstBytes)
        {
            EndBurst();
            pacer?.WaitForRoom();
        }
    }

    private void Add(Model model, Arrival arrival)
    {
        if (batches.TryGetValue(model.Name, out RoutedBatch? batch) && batch.Size + arrival.Size > BatchBytes)
        {
            Send(model.Name, batch);
            batch = null;
        }

        (batch ?? (batches[model.Name] = new RoutedBatch())).Add(arrival);
    }

    private void Send(string model, RoutedBatch batch)
    {
        var to = new TopicPartition(parts.Cluster.Topics.Routed, RoutedBatch.PartitionOf(model, partitions));
        Task<long> send = Outbox.SendAsync(to, new() { Key = Encoding.UTF8.GetBytes(model), Value = batch.ToArray() });
        sends.Add(send);
        pacer?.Sent(to.Partition, send, (int)batch.Size);
        batch.Dispose();
    }

    private void EndBurst()
    {
        if (burst.Messages > 0)
        {
            foreach ((string model, RoutedBatch batch) in batches)
            {
                Send(model, batch);
            }

            batches.Clear();
            bursts.Enqueue((Task.WhenAll(sends), positions));
            (sends, positions, burst) = ([], [], default);
        }
    }

    private void StoreDelivered()
    {
        while (bursts.TryPeek(out (Task Delivery, Dictionary<int, long> Positions) oldest) && oldest.Delivery.IsCompletedSuccessfully)
        {
            foreach ((int partition, long next) in bursts.Dequeue().Positions)
            {
                Store(partition, next);
            }
        }
    }
}
