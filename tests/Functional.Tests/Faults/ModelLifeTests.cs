using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using StreamCal.Client;
using StreamCal.Contracts;
using StreamCal.Functional.Tests.Harness;

namespace StreamCal.Functional.Tests.Faults;

/// <summary>Two workers that never restart by choice, and a model server with a client for each version.</summary>
public sealed class ModelLifeTests : IDisposable
{
    // Over a stage, chance moves coverage by about 0.007, and the window's own noise by as much again.
    private const double LowestCoverage = 0.865, HighestCoverage = 0.935;
    private const int Stage = 2_000, Burst = 200;

    // The retrained model is far surer of itself, so each version's threshold is wrong for the other.
    private static readonly ModelVersion Old = new("v1", Temperature: 2), Retrained = new("v2", Temperature: 0.5);

    private readonly TempFolder models = new();
    private readonly TestCluster cluster = new();
    private readonly Random random = new(1);
    private readonly List<Served> served = [];
    private IHost server;

    public void Dispose()
    {
        if (TestContext.Current.TestState?.Result == TestResult.Failed)
        {
            TestContext.Current.TestOutputHelper.WriteLine(cluster.Logs);
        }

        server?.Dispose();
        cluster.Dispose();
        models.Dispose();
    }

    [Fact]
    public async Task Sets_stay_near_their_target_through_start_canary_promotion_late_labels_a_kill_and_a_rollback()
    {
        models.Write("flowers/model.json", """{"score":"lac","label-wait":"1h","interval":"300ms"}""");
        Deploy(Old);
        WorkerProcess[] workers = [await StartWorkerAsync(), await StartWorkerAsync()];
        await StartServerAsync();

        // Start: there is a threshold before any event.
        await Eventually.True(() => ClientOf(Old).Update is not null);
        Assert.Equal(0, ClientOf(Old).Update.Window.Size);
        AssertNearTarget(Serve(Old, Stage));
        await CountedAsync(Old);

        // Canary: each version has a window and a threshold of its own.
        Deploy(Retrained);
        await Eventually.True(() => ClientOf(Retrained).Update is not null);
        await Task.WhenAll(workers.Select(worker => worker.UpdateAsync(Retrained.Name, _ => true)));
        await ServeStageAsync(Old, Retrained);
        Assert.True(CoverageUnder(ClientOf(Old).Update, Retrained) < LowestCoverage);

        // Promotion: the old version leaves no series behind.
        await WithdrawAsync(Old, workers);
        List<Served> promoted = await ServeStageAsync(Retrained);

        // Late labels measure what was really served.
        await SendLabelsAsync(promoted[..400], total: 400);
        AssertMeasured(promoted[..400]);
        await ServeStageAsync(Retrained);

        // A kill: the next owner still knows the earlier labels, and events that left the window long ago.
        WorkerProcess owner = await OwnerAsync(workers, Retrained);
        WorkerProcess survivor = workers.Single(worker => worker != owner);
        owner.Child.Kill();
        await ServeStageAsync(Retrained);
        await SendLabelsAsync(promoted[200..800], total: 800);
        AssertMeasured(promoted[..800]);

        // Rollback: the client that has followed the old version all along takes its updates again.
        long sequenceBefore = ClientOf(Old).Update.Sequence;
        Deploy(Old);
        await Eventually.True(async () => (await survivor.OwnedAsync()).Contains(Old.Name));
        await WithdrawAsync(Retrained, [survivor]);
        AssertNearTarget(Serve(Old, Stage));
        await Eventually.True(async () => await survivor.MetricAsync("streamcal_events_total", Old.Name, "accepted") >= Stage);
        await Eventually.True(() => ClientOf(Old).Update is { Window.Size: > 0 } update && update.Sequence > sequenceBefore);
        AssertNearTarget(Serve(Old, Stage));

        await cluster.DrainedAsync();
        Assert.Empty(cluster.ReadAll(cluster.Topics.Rejected));
        Assert.Equal(0, await survivor.TerminateAsync());
    }

    private static double CoverageOf(IEnumerable<Served> answers) => answers.Average(answer => answer.IsCovered ? 1.0 : 0);

    private static void AssertNearTarget(IEnumerable<Served> answers) =>
        Assert.InRange(CoverageOf(answers), LowestCoverage, HighestCoverage);

    private static async Task<WorkerProcess> OwnerAsync(WorkerProcess[] workers, ModelVersion version)
    {
        string[][] owned = await Task.WhenAll(workers.Select(worker => worker.OwnedAsync()));
        return workers.Where((_, at) => owned[at].Contains(version.Name)).Single();
    }

    private async Task<WorkerProcess> StartWorkerAsync()
    {
        WorkerProcess worker = await cluster.StartWorkerAsync(models.Root, "--checkpoint-interval", "1s");
        await worker.ReadyAsync();
        return worker;
    }

    private Task StartServerAsync()
    {
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(new());
        foreach (ModelVersion version in new[] { Old, Retrained })
        {
            var options = new StreamCalOptions
            {
                Brokers = cluster.Brokers,
                Model = "flowers",
                Version = version.Folder,
                Classes = Flower.Classes,
                PredictionsTopic = cluster.Topics.Predictions,
                ThresholdsTopic = cluster.Topics.Thresholds,
            };
            cluster.ClientSettings().ToList().ForEach(options.Kafka.Add);
            builder.Services.AddStreamCal(options);
        }

        server = builder.Build();
        return server.StartAsync();
    }

    private StreamCalClient ClientOf(ModelVersion version) => server.Services.GetRequiredKeyedService<StreamCalClient>(version.Name);

    private void Deploy(ModelVersion version) =>
        models.Replace($"flowers/{version.Folder}/reservoir.csv", Flower.Reservoir(rows: 3_000, version.Temperature));

    private async Task WithdrawAsync(ModelVersion version, WorkerProcess[] workers)
    {
        Directory.Delete(models.PathOf($"flowers/{version.Folder}"), recursive: true);
        foreach (WorkerProcess worker in workers)
        {
            await Eventually.True(async () => !(await worker.Http.GetStringAsync("/metrics")).Contains(version.Name));
        }
    }

    /// <summary>Answers requests and logs them, as a model server does.</summary>
    private List<Served> Serve(ModelVersion version, int requests)
    {
        StreamCalClient client = ClientOf(version);
        for (int at = 0; at < requests; at++)
        {
            Flower flower = Flower.Draw(random);
            double[] probabilities = flower.Probabilities(version.Temperature);
            string id = $"request-{served.Count}";
            PredictionSet set = client.Predict(probabilities, id);
            Assert.True(client.LogNamed(flower.Features(), probabilities, id));
            served.Add(new Served(version, id, flower, set.Labels.Contains(flower.Label)));
        }

        return served[^requests..];
    }

    /// <summary>Serves in bursts, each under the update that the one before gave rise to, and judges each version's sets.</summary>
    private async Task<List<Served>> ServeStageAsync(params ModelVersion[] versions)
    {
        List<Served> stage = [];
        for (int sent = 0; sent < Stage; sent += Burst)
        {
            stage.AddRange(versions.SelectMany(version => Serve(version, Burst)));
            await Task.WhenAll(versions.Select(CountedAsync));
        }

        Assert.All(stage.GroupBy(answer => answer.Version), AssertNearTarget);
        return stage;
    }

    private Task CountedAsync(ModelVersion version)
    {
        int logged = served.Count(answer => answer.Version == version);
        return Eventually.True(() => ClientOf(version).Update.Sequence >= logged, $"{version.Name} has counted {logged} events.");
    }

    private async Task SendLabelsAsync(List<Served> answers, int total)
    {
        StreamCalClient client = ClientOf(Retrained);
        Assert.All(answers, answer => Assert.True(client.LogLabel(answer.Id, answer.Flower.Label)));
        await Eventually.True(() => client.Update.Levels[0].Measured?.Labels >= total);
    }

    /// <summary>The worker judges an event by the update in force when it read it, which can be one later than the server's.</summary>
    private void AssertMeasured(List<Served> labelled)
    {
        ThresholdUpdate update = ClientOf(Retrained).Update;
        Assert.Equal(labelled.Count, update.Levels[0].Measured.Labels);
        Assert.Equal(CoverageOf(labelled), update.Levels[0].Measured.Coverage, tolerance: 0.015);
        Assert.DoesNotContain(update.Findings, finding => finding.Code == "labels-disagree");
    }

    private double CoverageUnder(ThresholdUpdate update, ModelVersion version)
    {
        var rule = new PredictionRule(update);
        bool IsCovered(Flower flower) =>
            rule.Predict(flower.Probabilities(version.Temperature), draw: 0).Any(label => update.Classes[label] == flower.Label);

        return served.Average(answer => IsCovered(answer.Flower) ? 1.0 : 0);
    }

    private sealed record ModelVersion(string Folder, double Temperature)
    {
        public string Name => $"flowers@{Folder}";
    }

    private sealed record Served(ModelVersion Version, string Id, Flower Flower, bool IsCovered);
}
