using System.Text.Json.Nodes;
using StreamCal.Contracts;
using StreamCal.Functional.Tests.Harness;

namespace StreamCal.Functional.Tests;

public sealed class ServiceTests : IDisposable
{
    private readonly TempFolder models = new();

    public void Dispose() => models.Dispose();

    [Theory]
    [InlineData("adaptive", 0)]
    [InlineData("kernel", 2e-3)]
    public async Task The_sample_sent_from_another_process_gives_the_threshold_of_calibrate(string method, double solverTolerance)
    {
        Landsat.AddModel(models, "landsat", $$"""{"method":"{{method}}"}""");
        using WorkerProcess worker = await WorkerProcess.StartAsync(models.Root);

        await Child.StreamCal(["send", "--brokers", worker.Brokers, "--model", "landsat", "--events", Repository.SampleEvents])
            .SucceedAsync();

        ThresholdUpdate update = await worker.UpdateAsync("landsat", update => update.Sequence == 3000);
        string[] lines = File.ReadAllLines(Repository.SampleEvents);
        Assert.Equal(await Landsat.CalibrateAsync([lines[0], .. lines[^1000..]], "--method", method), update.Levels[0].Threshold.Value,
            solverTolerance);
        Assert.Contains("Nothing will outlive this process", worker.Child.Output);
    }

    [Fact]
    public async Task Kcat_sends_events_and_reads_the_update_and_the_rejection()
    {
        string kcat = Tool.Require("kcat");
        Landsat.AddModel(models, "landsat");
        using WorkerProcess worker = await WorkerProcess.StartAsync(models.Root);
        Task<string> Read(string topic, int count, string format) =>
            new Child(kcat, ["-C", "-q", "-b", worker.Brokers, "-t", topic, "-c", $"{count}", "-f", format]).SucceedAsync();

        await new Child(kcat, ["-P", "-b", worker.Brokers, "-t", Topics.Predictions, "-p", "2"],
            input: string.Join('\n', ["{oops", .. Enumerable.Range(0, 100).Select(at => Landsat.Event(at, "landsat"))])).SucceedAsync();

        Assert.Matches(
            """^landsat \{"schemaVersion":1,"model":"landsat","sequence":0,.*\nlandsat \{"schemaVersion":1,"model":"landsat","sequence":100,""",
            await Read(Topics.Thresholds, 2, "%k %s\n"));
        Assert.Matches(
            @"^\{oops streamcal-reason=The JSON breaks.*streamcal-topic=streamcal.predictions,streamcal-partition=2,streamcal-offset=0$",
            await Read(Topics.Rejected, 1, "%s %h"));
    }

    [Fact]
    public async Task KServe_events_pair_across_partitions_in_both_modes_and_lone_halves_are_counted()
    {
        using var cluster = new TestCluster();
        Landsat.AddModel(models, "landsat", """{"pair-timeout":"5s"}""");
        Landsat.AddModel(models, "other");
        WorkerProcess worker = await cluster.StartWorkerAsync(models.Root);
        await worker.ReadyAsync();
        Task Send(int id, string half, string list, string part)
        {
            string rows =
                string.Join(',', Enumerable.Range(10 * id, 10).Select(at => JsonNode.Parse(Landsat.Event(at, ""))[part].ToJsonString()));
            (string type, string body) = ($"org.kubeflow.serving.inference.{half}", $$"""{"{{list}}":[{{rows}}]}""");
            return id % 2 == 0
                ? cluster.SendAsync($"{half}{id}", body, ("ce_id", $"{id}"), ("ce_type", type), ("ce_inferenceservicename", "landsat"))
                : cluster.SendAsync(
                    $"{half}{id}", $$"""{"id":"{{id}}","type":"{{type}}","inferenceservicename":"landsat","data":{{body}}}""",
                    ("content-type", "application/cloudevents+json"));
        }

        await Task.WhenAll([
            .. Enumerable.Range(0, 10).Select(id => Send(id, "response", "predictions", "probabilities")),
            .. Enumerable.Range(0, 11).Select(id => Send(id, "request", "instances", "features"))]);

        await Eventually.True(async () => await worker.MetricAsync("streamcal_events_total", "unpaired") == 1);
        Assert.Equal(100, (await worker.UpdateAsync("landsat", update => update.Window.Size > 0)).Window.Size);
    }

    [Fact]
    public async Task A_running_worker_follows_its_folder_and_a_quiet_model_turns_stale()
    {
        using WorkerProcess worker = await WorkerProcess.StartAsync(models.Root);
        async Task<JsonNode> Only() => (await worker.StatusAsync())["models"].AsArray().SingleOrDefault();

        Landsat.AddModel(models, "landsat", """{"every":3000}""");
        await Eventually.True(async () => (string)(await Only())?["status"] == "waiting");
        await Child.StreamCal(["send", "--brokers", worker.Brokers, "--model", "landsat", "--events", Repository.SampleEvents])
            .SucceedAsync();
        await worker.UpdateAsync("landsat", update => update.Sequence == 3000);
        models.Write("landsat/model.json", """{"alpha":0.2,"stale-after":"1s"}""");

        ThresholdUpdate update = await worker.UpdateAsync("landsat", update => update.Levels[0].Alpha == 0.2);
        Assert.Equal((3001, 1000), (update.Sequence, update.Window.Size));
        await Eventually.True(async () => (string)(await Only())["status"] == "stale");
        Assert.Equal((0, 1),
            (await worker.MetricAsync("streamcal_threshold", "\"0.1\""), await worker.MetricAsync("streamcal_status", "\"stale\"")));
        Directory.Delete(models.PathOf("landsat"), recursive: true);
        await Eventually.True(async () => await Only() is null && !(await worker.Http.GetStringAsync("/metrics")).Contains("landsat"));
    }

    [Fact]
    public async Task A_reservoir_that_looks_in_sample_shows_in_the_metrics()
    {
        Landsat.AddModel(models, "honest");
        IEnumerable<string> rows = Enumerable.Range(0, 200).Select(at => $"{at},{at % 2},{"ab"[at % 2]}");
        models.Write("learnt/reservoir.csv", string.Join('\n', ["x,p_b,label", .. rows]));
        using WorkerProcess worker = await WorkerProcess.StartAsync(models.Root, ["--min-events", "1"]);
        await worker.ReadyAsync();

        foreach ((string model, string item) in new[] { ("honest", Landsat.Event(0, "honest")),
            ("learnt", """{"features":[1],"probabilities":1}""") })
        {
            await worker.Http.PostAsync($"/v1/models/{model}/events", new StringContent(item), TestContext.Current.CancellationToken);
            await worker.UpdateAsync(model, update => update.Window.Size > 0);
        }

        Assert.Equal((0, 1), (await worker.MetricAsync("in_sample", "honest"), await worker.MetricAsync("in_sample", "learnt")));
    }

    [Fact]
    public async Task The_demo_shows_the_updated_threshold_beating_the_frozen_one()
    {
        string output = await Child.StreamCal(["demo", "--once", "--urls", "http://127.0.0.1:0"]).SucceedAsync();

        double[] last = [.. output.Split(' ', StringSplitOptions.RemoveEmptyEntries)[^2..].Select(double.Parse)];
        Assert.Matches(@"1000  steady +ok [\s\S]*3000  sensor offset +drifted", output);
        Assert.True(Math.Abs(last[0] - 0.9) < 0.03 && last[1] < 0.85, output);
    }
}
