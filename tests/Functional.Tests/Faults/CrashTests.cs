using System.Text.Json.Nodes;
using Confluent.Kafka;
using StreamCal.Functional.Tests.Harness;

namespace StreamCal.Functional.Tests.Faults;

public sealed class CrashTests : FaultScenario
{
    [Fact]
    public async Task After_kill_9_mid_stream_a_long_replay_counts_once()
    {
        // This worker never commits, so the next one routes everything again, on top of a checkpoint.
        WorkerProcess first = await StartAsync("1s", "--kafka", "auto.commit.interval.ms=600000");
        await SendAsync(800);
        await CaughtUpAsync(first);
        await Eventually.True(IsCheckpointed);
        await SendAsync(400);
        await CaughtUpAsync(first);
        Task sending = SendAsync(400);
        first.Child.Kill();
        await sending;

        WorkerProcess second = await StartAsync();
        await SendAsync(237);
        await CaughtUpAsync(second);

        Assert.True(await second.MetricAsync("streamcal_events_total", "repeated") >= 1200 * Models.Length);
        await VerifyAsync(second);
    }

    [Fact]
    public async Task After_kill_9_between_a_chunk_and_its_head_the_checkpoint_before_is_used()
    {
        // Every write lingers, which holds the gap between a chunk and its head open.
        WorkerProcess first = await StartAsync("100ms", "--kafka", "linger.ms=2000");
        await SendAsync(300);
        await CaughtUpAsync(first);
        await Eventually.True(IsCheckpointed);
        Dictionary<int, long> before = CheckpointedPositions();
        await SendAsync(300);
        using IConsumer<byte[], byte[]> state = Cluster.Follow(Cluster.Topics.State);
        int partition = AwaitChunkAfterHead(state, before);
        first.Child.Kill();

        Assert.False(IsHead(Cluster.ReadRecords(Cluster.Topics.State).Last(record => record.Partition == partition)));
        WorkerProcess second = await StartAsync();
        await SendAsync(211);
        await second.Child.PrintsAsync("Restored spread");
        await VerifyAsync(second);
    }

    private static bool IsHead(ConsumeResult<byte[], byte[]> record) => record.Message.Key.AsSpan().SequenceEqual("/head"u8);

    private static long PositionIn(ConsumeResult<byte[], byte[]> head) => (long)JsonNode.Parse(head.Message.Value)["position"];

    /// <summary>Waits for a partition whose newest record is a chunk that follows the head of these positions.</summary>
    private static int AwaitChunkAfterHead(IConsumer<byte[], byte[]> state, Dictionary<int, long> positions)
    {
        HashSet<int> pastHead = [], endsInChunk = [];
        while (true)
        {
            ConsumeResult<byte[], byte[]> record = state.Consume(TestCluster.RequestTimeout)
                ?? throw new TimeoutException("No chunk came.");
            if (record.IsPartitionEOF)
            {
                if (endsInChunk.Contains(record.Partition))
                {
                    return record.Partition;
                }
            }
            else if (IsHead(record))
            {
                endsInChunk.Remove(record.Partition);
                if (PositionIn(record) >= positions.GetValueOrDefault(record.Partition))
                {
                    pastHead.Add(record.Partition);
                }
            }
            else if (pastHead.Contains(record.Partition))
            {
                endsInChunk.Add(record.Partition);
            }
        }
    }

    /// <summary>The next routed offset, by the last head of each partition.</summary>
    private Dictionary<int, long> CheckpointedPositions() => Cluster.ReadRecords(Cluster.Topics.State).Where(IsHead)
        .GroupBy(head => head.Partition.Value)
        .ToDictionary(heads => heads.Key, heads => PositionIn(heads.Last()));

    private bool IsCheckpointed()
    {
        Dictionary<int, long> positions = CheckpointedPositions();
        return Cluster.ReadRecords(Cluster.Topics.Routed).All(record => record.Offset < positions.GetValueOrDefault(record.Partition));
    }
}
