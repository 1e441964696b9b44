using System.Text;
using Confluent.Kafka;
using StreamCal.Contracts;
using StreamCal.Functional.Tests.Harness;
using StreamCal.Streaming.Checkpoints;

namespace StreamCal.Functional.Tests.Faults;

/// <summary>
/// Two models and a stream with bad messages in it. One model's events have no ids and come on every partition, and its window holds
/// them all, so a single event lost or doubled shows. The other's come in order, through a window that is shorter than a replay.
/// </summary>
public abstract class FaultScenario : IDisposable
{
    private const int OrderedWindow = 150;

    private readonly TempFolder models = new();
    private readonly List<string> spread = [], ordered = [], bad = [];

    protected FaultScenario()
    {
        Landsat.AddModel(models, "spread", """{"window":5000,"every":100,"score":"lac","interval":"300ms"}""");
        Landsat.AddModel(models, "ordered", $$"""{"window":{{OrderedWindow}},"every":100,"interval":"300ms"}""");
    }

    private protected TestCluster Cluster { get; } = new();

    public void Dispose()
    {
        if (TestContext.Current.TestState?.Result == TestResult.Failed)
        {
            TestContext.Current.TestOutputHelper.WriteLine(Cluster.Logs);
        }

        Cluster.Dispose();
        models.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected async Task<WorkerProcess> StartAsync(string checkpoints = "300ms", params string[] flags)
    {
        WorkerProcess worker = await Cluster.StartWorkerAsync(models.Root, ["--checkpoint-interval", checkpoints, .. flags]);
        await worker.ReadyAsync();
        return worker;
    }

    /// <summary>Completes when the cluster has acknowledged every message.</summary>
    protected Task SendAsync(int count, int badEvery = 100) => Task.WhenAll(Enumerable.Range(spread.Count, count).SelectMany(at => new[]
    {
        Send(spread, $"customer-{at}", Landsat.Event(at, "spread")),
        Send(ordered, "ordered", Landsat.Event(at, "ordered", $"e{at}")),
        at % badEvery > 0 ? Task.CompletedTask : Send(bad, $"customer-{at}", (at / badEvery % 3) switch
        {
            0 => $"not JSON {at}",
            1 => Landsat.Event(at, "nobody", $"e{at}"),
            _ => $$"""{"model":"spread","features":[{{at}}],"probabilities":[1,0,0,0,0,0]}""",
        }),
    }).ToArray());

    private protected async Task CaughtUpAsync(WorkerProcess worker)
    {
        await worker.UpdateAsync("spread", update => update.Window.Size >= spread.Count);
        await worker.UpdateAsync("ordered", update => update.Sequence >= ordered.Count);
    }

    private protected async Task VerifyAsync(WorkerProcess worker, bool zombieMayPublish = false)
    {
        await Eventually.True(() => Cluster.Saved() is { Count: 2 } now
            && now["spread"].Published.Counted >= spread.Count && now["ordered"].Published.Counted >= ordered.Count);
        await Eventually.True(() => !bad.Except(Rejected()).Any());
        Assert.Equal(0, await worker.TerminateAsync());

        Dictionary<string, ModelState> saved = Cluster.Saved();
        Assert.Equal((spread.Count, ordered.Count), (saved["spread"].Counted, saved["ordered"].Counted));
        Assert.Equal(bad.Order(), Rejected().Distinct().Order());
        ILookup<string, ThresholdUpdate> updates = Cluster.ReadAll(Cluster.Topics.Thresholds)
            .Select(message => ThresholdUpdate.FromJson(message.Value)).ToLookup(update => update.Model);
        Assert.All(updates, all =>
            Assert.All(all.Zip(all.Skip(1)), pair => Assert.True(zombieMayPublish || pair.First.Sequence < pair.Second.Sequence)));
        Assert.Equal(
            await Landsat.CalibrateAsync(spread, "--score", "lac"), updates["spread"].MaxBy(update => update.Sequence).Levels[0].Threshold);
        Assert.Equal(await Landsat.CalibrateAsync(ordered[^OrderedWindow..]),
            updates["ordered"].MaxBy(update => update.Sequence).Levels[0].Threshold);
    }

    private IEnumerable<string> Rejected() =>
        Cluster.ReadAll(Cluster.Topics.Rejected).Select((Message<byte[], byte[]> message) => Encoding.UTF8.GetString(message.Value));

    private Task Send(List<string> record, string key, string message)
    {
        record.Add(message);
        return Cluster.SendAsync(key, message);
    }
}
