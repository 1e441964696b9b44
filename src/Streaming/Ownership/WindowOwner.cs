using Confluent.Kafka;
using StreamCal.Streaming.Catalogues;
using StreamCal.Streaming.Checkpoints;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Monitoring;
using StreamCal.Streaming.Publishing;

namespace StreamCal.Streaming.Ownership;

/// <summary>The second stage: keeps the windows of its partitions of the routed topic, and has them solved and checkpointed.</summary>
internal sealed class WindowOwner(
    Cluster cluster,
    Catalogue catalogue,
    UpdateBoard board,
    OwnedPartitionFactory partitionFactory,
    SolveQueue solves,
    StageMonitors monitors,
    ILogger<CheckpointReader> readerLog)
    : Stage(cluster, "windows", cluster.Topics.Routed, monitors.Windows)
{
    private const int TickMilliseconds = 25;
    private const int IdleTickMilliseconds = 200;

    // Even a quiet model must notice, in time, that a former owner has written over its update.
    private const int WakeMilliseconds = 2_000;
    private const int FarBehindEvents = 20_000;
    private const int FarBehindRecords = 2_000;

    private readonly Dictionary<int, OwnedPartition> owned = [];
    private CatalogueView models = catalogue.View;
    private bool isIdle;
    private long tickAt;
    private long wakeAt;

    protected override int PollTimeout => !solves.IsIdle ? 1 : isIdle ? IdleTickMilliseconds : TickMilliseconds;

    private bool IsBehind => monitors.Predictions.Lag + monitors.ModelTopics.Lag > FarBehindEvents || Monitor.Lag > FarBehindRecords;

    public override void Dispose()
    {
        Release([.. owned.Keys]);
        base.Dispose();
    }

    protected override IEnumerable<Offset> Open(List<TopicPartition> partitions)
    {
        // The last owner may have published after its last checkpoint, and the next sequence must pass that.
        if (!board.CatchUpAsync().Wait(HandoverTimeout))
        {
            throw new KafkaException(new Error(ErrorCode.Local_TimedOut, $"Reading {Cluster.Topics.Thresholds} is not finished"));
        }

        FollowCatalogue();
        using var reader = new CheckpointReader(Cluster, readerLog);
        return partitions.ConvertAll(partition => Restore(partition, reader));
    }

    protected override void Close(TopicPartition[] partitions, bool canSave)
    {
        int[] leaving = [.. partitions.Select(partition => partition.Partition.Value).Where(owned.ContainsKey)];
        Dictionary<int, Task<long>> saves = (canSave ? leaving : []).ToDictionary(number => number, number => owned[number].Save());
        Task.WhenAny(Task.WhenAll(saves.Values)).Wait(HandoverTimeout);
        foreach ((int number, Task<long> save) in saves.Where(each => each.Value.IsCompletedSuccessfully))
        {
            Store(Cluster.Topics.Routed, number, save.Result);
        }

        Release(leaving);
    }

    protected override bool Handle(ConsumeResult<byte[], byte[]> record, PartitionCursor cursor)
    {
        FollowCatalogue();
        owned[record.Partition].Take(record, solves);
        isIdle = false;
        return true;
    }

    protected override void Tick(bool idle)
    {
        if (Environment.TickCount64 >= tickAt)
        {
            tickAt = Environment.TickCount64 + TickMilliseconds;
            TickPartitions();
        }

        solves.Tick(IsBehind);
    }

    private Offset Restore(TopicPartition partition, CheckpointReader reader)
    {
        WatermarkOffsets ends = reader.Ends(partition);
        Checkpoint checkpoint = reader.Read(partition.Partition);
        long saved = checkpoint.Head.Position;
        if (saved < ends.Low && checkpoint.Head != CheckpointHead.None)
        {
            Monitor.ReportLoss(partition.Topic, partition.Partition, ends.Low - saved);
        }

        // A position past the end means that the routed topic has been made again.
        long position = saved < ends.Low || saved > ends.High ? ends.Low : saved;
        var start = new PartitionStart(partition.Partition, Layout.Partitions, position, ReplayEnd: ends.High);
        owned[start.Number] = partitionFactory.Create(start, checkpoint, Producer, Output);
        owned[start.Number].Follow(models, checkpoint.Models);
        return position;
    }

    private void Release(int[] partitions)
    {
        foreach (int number in partitions)
        {
            owned.Remove(number, out OwnedPartition? partition);
            partition!.Dispose();
        }
    }

    private void TickPartitions()
    {
        FollowCatalogue();
        bool mustWake = Environment.TickCount64 >= wakeAt;
        wakeAt = mustWake ? Environment.TickCount64 + WakeMilliseconds : wakeAt;
        isIdle = true;
        foreach ((int number, OwnedPartition partition) in owned)
        {
            if (mustWake)
            {
                partition.WakeAll();
            }

            if (partition.Tick(solves) is { } saved)
            {
                Store(Cluster.Topics.Routed, number, saved);
            }

            isIdle &= partition.IsIdle;
        }
    }

    private void FollowCatalogue()
    {
        CatalogueView latest = catalogue.View;
        if (latest == models)
        {
            return;
        }

        models = latest;
        foreach (OwnedPartition partition in owned.Values)
        {
            partition.Follow(models);
        }
    }
}
