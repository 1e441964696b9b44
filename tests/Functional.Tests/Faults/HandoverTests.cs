using StreamCal.Contracts;
using StreamCal.Functional.Tests.Harness;

namespace StreamCal.Functional.Tests.Faults;

public sealed class HandoverTests : IDisposable
{
    private readonly TempFolder models = new();
    private readonly TestCluster cluster = new();

    public void Dispose()
    {
        cluster.Dispose();
        models.Dispose();
    }

    [Fact]
    public async Task A_window_wider_than_a_kafka_message_survives_a_restart()
    {
        var random = new Random(1);
        string Pixels() => string.Join(',', Enumerable.Range(0, 784).Select(_ => random.Next(256)));
        models.Write("wide/model.json", """{"interval":"100ms"}""");
        models.Write("wide/reservoir.csv", $"{string.Join(',', Enumerable.Range(0, 784).Select(at => $"x{at}"))},p_b,label\n"
            + string.Concat(Enumerable.Range(0, 100).Select(at => $"{Pixels()},{random.NextDouble()},{"ab"[at % 2]}\n")));
        Task Send(int at) =>
            cluster.SendAsync("wide", $$"""{"id":"{{at}}","features":[{{Pixels()}}],"probabilities":{{random.NextDouble()}}}""");
        WorkerProcess first = await cluster.StartWorkerAsync(models.Root, "--checkpoint-interval", "1h");
        await first.ReadyAsync();
        await Task.WhenAll(Enumerable.Range(0, 1000).Select(Send));
        await first.UpdateAsync("wide", update => update.Sequence == 1000);
        Assert.Equal(0, await first.TerminateAsync());

        WorkerProcess second = await cluster.StartWorkerAsync(models.Root);
        await Send(1000);

        ThresholdUpdate update = await second.UpdateAsync("wide", update => update.Sequence > 1000);
        Assert.Equal((1001, 1000), (update.Sequence, update.Window.Size));
        Assert.Equal(1, await second.MetricAsync("streamcal_events_total", "accepted"));
    }

    [Fact]
    public async Task A_former_owners_late_update_does_not_stay_the_last_on_the_topic()
    {
        Landsat.AddModel(models, "m", """{"window":20,"every":20}""");
        WorkerProcess worker = await cluster.StartWorkerAsync(models.Root);
        await worker.ReadyAsync();
        await Task.WhenAll(Enumerable.Range(0, 20).Select(at => cluster.SendAsync("m", Landsat.Event(at, "m"))));
        ThresholdUpdate late = await worker.UpdateAsync("m", update => update.Sequence == 20) with { Sequence = 7 };

        await cluster.Producer.ProduceAsync(
            cluster.Topics.Thresholds, new() { Key = "m"u8.ToArray(), Value = late.ToJson() }, TestContext.Current.CancellationToken);

        await worker.UpdateAsync("m", update => update.Sequence > 20);
        Assert.Equal([20, 7, 21], cluster.ReadUpdates().Where(update => update.Window.Size > 0).Select(update => update.Sequence));
    }

    [Fact]
    public async Task A_former_owners_update_with_a_greater_sequence_does_not_stay_in_force()
    {
        Landsat.AddModel(models, "m", """{"window":20,"every":20}""");
        WorkerProcess worker = await cluster.StartWorkerAsync(models.Root);
        await worker.ReadyAsync();
        await Task.WhenAll(Enumerable.Range(0, 20).Select(at => cluster.SendAsync("m", Landsat.Event(at, "m"))));
        ThresholdUpdate right = await worker.UpdateAsync("m", update => update.Sequence == 20);
        ThresholdUpdate late = right with { Sequence = 21, Levels = [right.Levels[0] with { Threshold = 0.1 }] };

        await cluster.Producer.ProduceAsync(
            cluster.Topics.Thresholds, new() { Key = "m"u8.ToArray(), Value = late.ToJson() }, TestContext.Current.CancellationToken);

        ThresholdUpdate again = await worker.UpdateAsync("m", update => update.Sequence > 21);
        Assert.Equal(right.Levels[0].Threshold, again.Levels[0].Threshold);
    }

    [Fact]
    public async Task A_worker_with_no_partitions_leaves_its_groups_when_it_is_stopped()
    {
        using var narrow = new TestCluster(partitions: 1);
        WorkerProcess first = await narrow.StartWorkerAsync(models.Root, "--kafka", "debug=protocol");
        await first.ReadyAsync();
        WorkerProcess second = await narrow.StartWorkerAsync(models.Root, "--kafka", "debug=protocol");
        await second.ReadyAsync();

        Assert.Equal(0, await second.TerminateAsync());

        Assert.Equal(2, second.Child.Output.Split('\n').Count(line => line.Contains("Received LeaveGroupResponse")));
    }

    [Fact]
    public async Task On_the_new_group_protocol_a_worker_with_no_partitions_is_ready()
    {
        using var narrow = new TestCluster(partitions: 1);
        Assert.SkipWhen(narrow.Embedded is null, "Another cluster may not speak that protocol.");
        await (await narrow.StartWorkerAsync(models.Root, "--kafka", "group.protocol=consumer")).ReadyAsync();

        WorkerProcess spare = await narrow.StartWorkerAsync(models.Root, "--kafka", "group.protocol=consumer");

        await Eventually.True(spare.IsReadyAsync);
        Assert.DoesNotContain("Warning", spare.Child.Output);
    }

    [Fact]
    public async Task A_model_that_moves_takes_its_metrics_along_and_both_workers_answer_for_it()
    {
        string[] names = [.. Enumerable.Range(0, 12).Select(at => $"m{at}")];
        Array.ForEach(names, name => Landsat.AddModel(models, name, """{"window":20}"""));
        WorkerProcess first = await cluster.StartWorkerAsync(models.Root);
        await first.ReadyAsync();
        await Task.WhenAll(
            Enumerable.Range(0, 20 * names.Length).Select(at => cluster.SendAsync($"{at}", Landsat.Event(at, names[at % names.Length]))));
        await Task.WhenAll(names.Select(name => first.UpdateAsync(name, update => update.Sequence == 20)));
        Assert.Equal(0.9 * names.Length, await first.MetricAsync("streamcal_coverage_target"), tolerance: 1e-9);

        WorkerProcess second = await cluster.StartWorkerAsync(models.Root);
        await Eventually.True(async () =>
            await second.OwnedAsync() is { Length: > 0 } owned && owned.Length + (await first.OwnedAsync()).Length == names.Length);

        string moved = (await second.OwnedAsync())[0];
        Assert.DoesNotContain($"\"{moved}\"", await first.Http.GetStringAsync("/metrics", TestContext.Current.CancellationToken));
        Assert.Equal((await first.UpdateAsync(moved)).Levels[0].Threshold, await second.MetricAsync("streamcal_threshold", $"\"{moved}\""));
        Assert.Equal(20, (await second.UpdateAsync((await first.OwnedAsync())[0])).Sequence);
    }
}
