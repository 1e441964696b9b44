using System.Text;
using Confluent.Kafka;
using StreamCal.Contracts;
using StreamCal.Functional.Tests.Harness;

namespace StreamCal.Functional.Tests.Faults;

/// <summary>What operators and producers do to the input topic.</summary>
public sealed class InputTopicTests : IDisposable
{
    private const string Settings = """{"window":5000,"interval":"300ms"}""";

    private readonly TempFolder models = new();

    public void Dispose() => models.Dispose();

    [Fact]
    public async Task Events_without_ids_on_many_partitions_keep_their_true_coverage()
    {
        // The partitions fill in step, so a window has only a few different offsets.
        using var cluster = new TestCluster(partitions: 64);
        Landsat.AddModel(models, "m", """{"score":"aps","window":1000,"every":1000,"min-events":1000}""");
        WorkerProcess worker = await StartAsync(cluster);

        for (int sent = 1000; sent <= 6000; sent += 1000)
        {
            await SendAsync(cluster, 1000);

            ThresholdUpdate update = await worker.UpdateAsync("m", update => update.Sequence >= sent);
            Assert.InRange(Landsat.TrueCoverage(update), 0.875, 0.925);
        }
    }

    [Fact]
    public async Task A_moved_input_topic_counts_though_its_offsets_and_timestamps_are_older()
    {
        using var cluster = new TestCluster();
        Landsat.AddModel(models, "m", Settings);
        WorkerProcess first = await StartAsync(cluster);
        await SendAsync(cluster, 600);
        await first.UpdateAsync("m", update => update.Window.Size == 600);
        Assert.Equal(0, await first.TerminateAsync());

        string oldTopic = cluster.MoveInput();
        WorkerProcess second = await StartAsync(cluster);
        await SendAsync(cluster, 300, DateTimeOffset.UtcNow.AddHours(-1));

        await AssertWindowAsync(cluster, second, 900);
        Assert.Equal(0, await second.MetricAsync("streamcal_events_total", "repeated"));
        Assert.Equal(0, await second.TerminateAsync());

        cluster.MoveInput(oldTopic);
        WorkerProcess third = await StartAsync(cluster);
        await SendAsync(cluster, 100);
        await AssertWindowAsync(cluster, third, 1000);
    }

    [Fact]
    public async Task A_timestamp_in_the_future_costs_no_later_event()
    {
        using var cluster = new TestCluster();
        Landsat.AddModel(models, "m", Settings);
        WorkerProcess first = await StartAsync(cluster);
        await SendAsync(cluster, 200, DateTimeOffset.UtcNow.AddYears(5));
        await first.UpdateAsync("m", update => update.Window.Size == 200);
        Assert.Equal(0, await first.TerminateAsync());

        cluster.MoveInput();
        WorkerProcess second = await StartAsync(cluster);
        await SendAsync(cluster, 120);

        await AssertWindowAsync(cluster, second, 320);
    }

    [Fact]
    public async Task A_rewind_on_purpose_replays_events_that_wrong_settings_had_rejected()
    {
        using var cluster = new TestCluster();
        Landsat.AddModel(models, "m", """{"window":5000,"interval":"300ms","method":"supervised"}""");
        WorkerProcess first = await StartAsync(cluster);
        await SendAsync(cluster, 400);
        await cluster.DrainedAsync();
        Assert.Equal(400, await first.MetricAsync("streamcal_events_total", "rejected"));
        Assert.Equal(0, await first.TerminateAsync());

        models.Write("m/model.json", Settings);
        await cluster.Routers.ResetAsync(_ => 0);
        WorkerProcess second = await StartAsync(cluster, "--kafka", "auto.commit.interval.ms=600000");
        await second.UpdateAsync("m", update => update.Window.Size == 400);

        // The crash comes before a commit, so the next worker reads from the rewound offsets too. That is no second rewind.
        second.Child.Kill();
        WorkerProcess third = await StartAsync(cluster);
        await SendAsync(cluster, 100);
        await AssertWindowAsync(cluster, third, 500);
    }

    private static async Task AssertWindowAsync(TestCluster cluster, WorkerProcess worker, int events)
    {
        await cluster.DrainedAsync();
        await worker.UpdateAsync("m", update => update.Window.Size >= events);
        Assert.Equal(events, await worker.MetricAsync("streamcal_window_events"));
    }

    private static Task<DeliveryResult<byte[], byte[]>[]> SendAsync(TestCluster cluster, int count, DateTimeOffset? stamp = null) =>
        Task.WhenAll(Enumerable.Range(0, count).Select(at => cluster.Producer.ProduceAsync(
            new TopicPartition(cluster.Topics.Predictions, at % cluster.Partitions),
            new() { Value = Encoding.UTF8.GetBytes(Landsat.Event(at, "m")), Timestamp = new(stamp ?? DateTimeOffset.UtcNow) })));

    private async Task<WorkerProcess> StartAsync(TestCluster cluster, params string[] flags)
    {
        WorkerProcess worker = await cluster.StartWorkerAsync(models.Root, ["--checkpoint-interval", "300ms", .. flags]);
        await worker.ReadyAsync();
        return worker;
    }
}
