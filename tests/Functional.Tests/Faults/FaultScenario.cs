using System.Text;
using StreamCal.Contracts;
using StreamCal.Functional.Tests.Harness;

namespace StreamCal.Functional.Tests.Faults;

/// <summary>
/// Three models and a stream with bad messages in it. The events of <c>spread</c> and <c>randomised</c> have no ids and come on every
/// partition, and their windows hold them all, so a single event lost or doubled shows. The score of <c>randomised</c> needs a draw for
/// each. The events of <c>ordered</c> come in order, through a window that is shorter than a replay.
/// </summary>
public abstract class FaultScenario : IDisposable
{
    private const int OrderedWindow = 150, ClosingEvents = 20;

    // The same events in another order give sums that differ by rounding.
    private const double OrderTolerance = 1e-6;

    private readonly TempFolder models = new();
    private readonly List<string> spread = [], ordered = [], bad = [];

    protected FaultScenario()
    {
        Landsat.AddModel(models, "spread", """{"window":5000,"every":100,"score":"lac","interval":"300ms"}""");
        Landsat.AddModel(models, "randomised", """{"window":5000,"every":100,"score":"aps","interval":"300ms"}""");
        Landsat.AddModel(models, "ordered", $$"""{"window":{{OrderedWindow}},"every":100,"interval":"300ms"}""");
    }

    protected static string[] Models { get; } = ["ordered", "randomised", "spread"];

    private protected TestCluster Cluster { get; } = new();

    /// <summary>The events that each model has been sent.</summary>
    private int Sent => spread.Count;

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

    /// <summary>Sends this many events to each model. Completes when the cluster has acknowledged every message.</summary>
    protected Task SendAsync(int count, int badEvery = 100)
    {
        List<Task> sends = [];
        foreach (int at in Enumerable.Range(Sent, count))
        {
            int steady = at % Landsat.SteadyEvents;
            sends.Add(Send(spread, $"customer-{at}", Landsat.Event(steady, "spread")));
            sends.Add(Cluster.SendAsync($"customer-{at}", Landsat.Event(steady, "randomised")));
            sends.Add(Send(ordered, "ordered", Landsat.Event(at, "ordered", $"e{at}")));
            if (at % badEvery == 0)
            {
                sends.Add(Send(bad, $"customer-{at}", BadMessage(at, kind: at / badEvery % 3)));
            }
        }

        return Task.WhenAll(sends);
    }

    private protected async Task CaughtUpAsync(WorkerProcess worker)
    {
        await worker.UpdateAsync("spread", update => update.Window.Size >= Sent);
        await worker.UpdateAsync("randomised", update => update.Window.Size >= Sent);
        await worker.UpdateAsync("ordered", update => update.Sequence >= Sent);
    }

    private protected async Task VerifyAsync(WorkerProcess worker, bool zombieMayPublish = false)
    {
        // An update without new events puts the sequence one ahead of the count. Further events bring the two level again.
        await SendAsync(ClosingEvents);
        await Cluster.DrainedAsync();
        await CaughtUpAsync(worker);
        Assert.Equal(0, await worker.TerminateAsync());

        ILookup<string, ThresholdUpdate> updates = Cluster.ReadUpdates().ToLookup(update => update.Model);
        Dictionary<string, ThresholdUpdate> last = updates.ToDictionary(all => all.Key, all => all.MaxBy(update => update.Sequence));
        Assert.All(Models, model => Assert.Equal(Sent, last[model].Sequence));
        Assert.Equal([OrderedWindow, Sent, Sent], Models.Select(model => last[model].Window.Size));
        Assert.Equal(bad.Order(), Rejected().Distinct().Order());
        if (!zombieMayPublish)
        {
            Assert.All(updates, all => Assert.All(all.Zip(all.Skip(1)), pair => Assert.True(pair.First.Sequence < pair.Second.Sequence)));
        }

        Assert.InRange(Landsat.TrueCoverage(last["spread"]), 0.87, 0.93);
        Assert.InRange(Landsat.TrueCoverage(last["randomised"]), 0.87, 0.93);
        Assert.Equal(await Landsat.CalibrateAsync(ordered[^OrderedWindow..]), ThresholdOf(last["ordered"]));
        Assert.Equal(await Landsat.CalibrateAsync(spread, "--score", "lac"), ThresholdOf(last["spread"]), OrderTolerance);
        Assert.Equal(ThresholdOf(await UndisturbedAsync("randomised")), ThresholdOf(last["randomised"]), OrderTolerance);
    }

    private static double ThresholdOf(ThresholdUpdate update) => update.Levels[0].Threshold.Value;

    private static string BadMessage(int at, int kind) => kind switch
    {
        0 => $"not JSON {at}",
        1 => Landsat.Event(at, "nobody", $"e{at}"),
        _ => $$"""{"model":"spread","features":[{{at}}],"probabilities":[1,0,0,0,0,0]}""",
    };

    /// <summary>The draw of an event without an id comes from its place on the topic, so only a worker can repeat it.</summary>
    private async Task<ThresholdUpdate> UndisturbedAsync(string model)
    {
        using TestCluster second = Cluster.SecondDeployment();
        WorkerProcess worker = await second.StartWorkerAsync(models.Root);
        return await worker.UpdateAsync(model, update => update.Window.Size >= Sent);
    }

    private IEnumerable<string> Rejected() =>
        Cluster.ReadAll(Cluster.Topics.Rejected).Select(message => Encoding.UTF8.GetString(message.Value));

    private Task Send(List<string> sent, string key, string message)
    {
        sent.Add(message);
        return Cluster.SendAsync(key, message);
    }
}
