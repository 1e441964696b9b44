using StreamCal.Contracts;
using StreamCal.Functional.Tests.Harness;

namespace StreamCal.Functional.Tests.Upgrade;

/// <summary>This build takes over what a release left behind. See tests/data/upgrade/README.md.</summary>
public sealed class UpgradeTests
{
    private static readonly string Fixtures = Repository.PathOf("tests/data/upgrade");

    public static TheoryData<string> Releases => [.. Directory.GetDirectories(Fixtures).Select(Path.GetFileName)];

    [Theory]
    [MemberData(nameof(Releases))]
    public async Task What_a_release_stored_routed_and_left_unread_counts_once(string release)
    {
        string folder = Path.Combine(Fixtures, release);
        Recording recording = Recording.Read(folder);
        using var models = new TempFolder();
        using var cluster = new TestCluster(recording.Partitions);
        Assert.SkipWhen(cluster.Embedded is null, "Another cluster would delete records this old.");
        await recording.RestoreAsync(folder, cluster, models);
        int releasedUpdates = cluster.ReadUpdates().Count;

        WorkerProcess worker = await cluster.StartWorkerAsync(models.Root, "--checkpoint-interval", "300ms");
        var audit = new Audit(cluster, models, recording.Plans);
        List<Check> checks = await audit.RunAsync(new Traffic(cluster, recording.Plans, seed: 1));

        TestContext.Current.TestOutputHelper.WriteLine(cluster.Logs);
        Assert.All([.. checks, audit.SequencesGrow()], check => Assert.True(check.Passed, check.ToString()));

        // The routed topic still has every event, so a worker that threw the checkpoints away would get the same counts.
        Assert.All(recording.Plans, plan => Assert.Contains($"Restored {plan.Name}", worker.Child.Output));
        Assert.InRange(await worker.MetricAsync("streamcal_window_events", "\"named\"") - await Accepted(worker, "named"), 200, 1000);

        // A starting update must not take the place of one that rests on events.
        IEnumerable<ThresholdUpdate> newUpdates = cluster.ReadUpdates().Skip(releasedUpdates);
        Assert.All(newUpdates, update => Assert.InRange(update.Window.Size, 200, ModelPlan.WholeStream));
    }

    private static Task<double> Accepted(WorkerProcess worker, string model) =>
        worker.MetricAsync("streamcal_events_total", $"\"{model}\"", "accepted");
}
