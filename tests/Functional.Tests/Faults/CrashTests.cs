using Confluent.Kafka;
using StreamCal.Functional.Tests.Harness;
using StreamCal.Streaming.Checkpoints;

namespace StreamCal.Functional.Tests.Faults;

public sealed class CrashTests : FaultScenario
{
    [Fact]
    public async Task After_kill_9_mid_stream_a_long_replay_counts_once()
    {
        // This worker never commits, so the next one routes everything again, on top of a checkpoint.
        WorkerProcess first = await StartAsync("1s", "--kafka", "auto.commit.interval.ms=600000");
        await SendAsync(800);
        await Eventually.True(() => Cluster.Saved().GetValueOrDefault("ordered")?.Counted == 800);
        await SendAsync(400);
        await CaughtUpAsync(first);
        Task sending = SendAsync(400);
        first.Child.Kill();
        await sending;

        WorkerProcess second = await StartAsync();
        await SendAsync(237);
        await CaughtUpAsync(second);

        Assert.True(await second.MetricAsync("streamcal_events_total", "repeated") >= 2400);
        await VerifyAsync(second);
    }

    [Fact]
    public async Task After_kill_9_between_a_chunk_and_its_head_the_checkpoint_before_is_used()
    {
        // Every write lingers, which holds the gap between a chunk and its head open.
        WorkerProcess first = await StartAsync("100ms", "--kafka", "linger.ms=2000");
        await SendAsync(300);
        await Eventually.True(() => Cluster.Saved() is { Count: 2 } saved && saved.Values.All(model => model.Published.Counted == 300));
        using IConsumer<byte[], byte[]> state = Cluster.Follow(Cluster.Topics.State);
        await SendAsync(300);
        ConsumeResult<byte[], byte[]> record;
        do
        {
            record = state.Consume(TimeSpan.FromMinutes(1));
        }
        while (Chunks.GenerationOf(record.Message?.Value) is null || !record.Message.Key.AsSpan().EndsWith("/0"u8)
            || Chunks.Read([record.Message.Value]).Counted <= 300);
        first.Child.Kill();

        Assert.Equal(300, Cluster.Saved()[System.Text.Encoding.UTF8.GetString(record.Message.Key).Split('/')[0]].Counted);
        WorkerProcess second = await StartAsync();
        await SendAsync(211);
        await VerifyAsync(second);
    }
}
