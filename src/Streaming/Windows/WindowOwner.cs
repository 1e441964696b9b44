using Confluent.Kafka;
using StreamCal.Models.Loading;
using StreamCal.Streaming.Checkpoints;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Monitoring;
using StreamCal.Streaming.Publishing;

namespace StreamCal.Streaming.Windows;

/// <summary>The stateful stage: keeps the windows of its partitions of the routed topic, and has them solved and checkpointed.</summary>
internal sealed class WindowOwner(ServiceParts parts, StageMonitor monitor, StageMonitor router)
    : Stage(parts.Cluster, parts.Cluster.Topics.Routed, $"{parts.Settings.Group}.windows", monitor)
{
    private const int SweepMilliseconds = 25, FarBehindEvents = 20_000, FarBehindRecords = 2_000;

    private readonly Dictionary<int, OwnedPartition> owned = [];
    private readonly SolveQueue solves = new(parts.Clock);
    private IReadOnlyDictionary<string, Model> models = parts.Catalogue.Models;
    private long sweepAt;

    protected override int Patience => solves.IsIdle ? SweepMilliseconds : 1;

    public override void Dispose()
    {
        Close([.. owned.Keys], canSave: false);
        base.Dispose();
    }

    protected override IEnumerable<Offset> Open(List<TopicPartition> partitions)
    {
        if (partitions.Count == 0)
        {
            return [];
        }

        // The last owner may have published after its last checkpoint, and the next sequence must pass that.
        if (!parts.Board.CatchUpAsync().Wait(HandoverTimeout))
        {
            throw new KafkaException(new Error(ErrorCode.Local_TimedOut, $"Reading {parts.Cluster.Topics.Thresholds} is not finished"));
        }

        using var reader = new CheckpointReader(parts.Cluster, $"{parts.Settings.Group}.restore", parts.Log);
        return partitions.ConvertAll(partition => Restore(partition, reader));
    }

    protected override void Close(int[] partitions, bool canSave)
    {
        int[] leaving = [.. partitions.Where(owned.ContainsKey)];
        Dictionary<int, Task<long>> saves = (canSave ? leaving : []).ToDictionary(number => number, number => owned[number].HandOver());
        Task.WhenAny(Task.WhenAll(saves.Values)).Wait(HandoverTimeout);
        foreach (int number in leaving)
        {
            if (saves.GetValueOrDefault(number) is { IsCompletedSuccessfully: true } save)
            {
                Store(number, save.Result);
            }

            owned.Remove(number, out OwnedPartition? partition);
            partition!.Dispose();
        }
    }

    protected override void Handle(ConsumeResult<byte[], byte[]> record)
    {
        FollowCatalogue();
        if (owned[record.Partition].Take(record) is { } publisher)
        {
            solves.Offer(publisher);
        }
    }

    protected override void Tick(bool idle)
    {
        if (Environment.TickCount64 >= sweepAt)
        {
            sweepAt = Environment.TickCount64 + SweepMilliseconds;
            Sweep();
        }

        solves.Tend(isBehind: router.Lag > FarBehindEvents || Monitor.Lag > FarBehindRecords);
    }

    private Offset Restore(TopicPartition partition, CheckpointReader reader)
    {
        WatermarkOffsets ends = reader.Ends(partition);
        Checkpoint checkpoint = reader.Read(partition.Partition);
        long position = checkpoint.Head.Position;
        if (position < ends.Low && checkpoint.Head != CheckpointHead.None)
        {
            Monitor.Lost(partition.Partition, ends.Low - position);
        }

        // A position past the end means that the routed topic has been made again.
        position = position < ends.Low || position > ends.High ? ends.Low : position;
        checkpoint = checkpoint with { Head = checkpoint.Head with { Position = position } };
        owned[partition.Partition] = new OwnedPartition(partition.Partition, checkpoint, ends.High, parts, Outbox);
        return position;
    }

    private void Sweep()
    {
        FollowCatalogue();
        foreach ((int number, OwnedPartition partition) in owned)
        {
            if (partition.Tend() is { } saved)
            {
                Store(number, saved);
            }

            foreach (Publisher publisher in partition.Publishers)
            {
                solves.Offer(publisher);
            }
        }
    }

    private void FollowCatalogue()
    {
        if (parts.Catalogue.Models is var latest && !ReferenceEquals(latest, models))
        {
            models = latest;
            foreach (OwnedPartition partition in owned.Values)
            {
                partition.Follow(models);
            }
        }
    }
}
