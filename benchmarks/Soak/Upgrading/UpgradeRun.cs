using Confluent.Kafka;

namespace StreamCal.Soak.Upgrading;

/// <summary>Rolls a live group of two workers from a release to this build and back, under traffic.</summary>
internal sealed class UpgradeRun
{
    /// <summary>Models that every release can serve. Builds differ in the draw of an event without an id, so those have no draw.</summary>
    public static readonly ModelPlan[] Plans =
    [
        new("anonymous") { Score = "lac" },
        new("short") { Window = 200 },
        new("named") { HasIds = true },
        new("kserve") { IsKServe = true },
        new("supervised") { HasIds = true, Method = "supervised" },
    ];

    // A longer session than the tests': a worker that a busy machine drops from its group may publish a late update.
    private static readonly string[] Flags = ["--checkpoint-interval", "2s", "--kafka", "session.timeout.ms=4000"];

    private readonly TestCluster cluster;
    private readonly TempFolder models;
    private readonly Traffic traffic;
    private readonly Audit audit;
    private readonly Report report = new();
    private readonly Queue<WorkerProcess> workers = [];

    private UpgradeRun(TestCluster cluster, TempFolder models)
    {
        this.cluster = cluster;
        this.models = models;
        traffic = new Traffic(cluster, Plans, seed: 1);
        audit = new Audit(cluster, models, Plans);
    }

    /// <summary>Runs from the release whose streamcal.dll is at <paramref name="release"/>, and gives the exit code.</summary>
    public static async Task<int> RunAsync(string release, CancellationToken interrupt)
    {
        using var models = new TempFolder();
        using var cluster = new TestCluster(partitions: 8, lingerMilliseconds: 50);
        Array.ForEach(Plans, plan => plan.Write(models));
        var run = new UpgradeRun(cluster, models);
        return await run.report.RunAsync(cluster, TimeSpan.FromMinutes(10), () => run.ThereAndBackAsync(release), interrupt);
    }

    private async Task ThereAndBackAsync(string release)
    {
        using var library = new ReleasedLibrary(Path.GetDirectoryName(release), cluster, Plans.Select(plan => plan.Name));
        Console.WriteLine("Two workers of the release start.");
        await StartAsync(release);
        await StartAsync(release);
        traffic.Send(300);
        await UnderTrafficAsync(SettleAsync);

        Console.WriteLine("They roll to this build.");
        await UnderTrafficAsync(() => RollAsync(program: null));
        report.Add(await audit.RunAsync(traffic));
        report.Add(await CheckLibraryAsync(library));

        Console.WriteLine("They roll back to the release.");
        await UnderTrafficAsync(() => RollAsync(release));
        report.Add(await audit.RunAsync(traffic, release));
        report.Add(await CheckLibraryAsync(library));
        report.Add(audit.SequencesGrow());
    }

    private async Task UnderTrafficAsync(Func<Task> step)
    {
        await using var flow = new Flow(() =>
        {
            traffic.Send(10);
            traffic.SendBad(1);
        });
        await step();
    }

    /// <summary>One worker hands over in order. The other is killed, so the next build replays what this one routed and read.</summary>
    private async Task RollAsync(string program)
    {
        await StartAsync(program);
        await SettleAsync();
        report.Add(Check.Equal("The worker that is stopped exits with 0", 0, await workers.Dequeue().TerminateAsync()));
        await StartAsync(program);
        await SettleAsync();
        workers.Dequeue().Child.Kill();
        await SettleAsync();
    }

    private async Task StartAsync(string program) => workers.Enqueue(await cluster.StartWorkerAsync(program, models.Root, Flags));

    /// <summary>Waits until every model has one owner among the workers, and has published since.</summary>
    private async Task SettleAsync()
    {
        await Task.WhenAll(workers.Select(worker => worker.ReadyAsync()));
        await Eventually.True(async () =>
        {
            string[][] owned = await Task.WhenAll(workers.Select(worker => worker.OwnedAsync()));
            return owned.SelectMany(names => names).Order().SequenceEqual(Plans.Select(plan => plan.Name).Order());
        });
        DateTimeOffset since = DateTimeOffset.UtcNow;
        await Task.WhenAll(Plans.Select(plan => workers.Peek().UpdateAsync(plan.Name, update => update.Time > since)));
    }

    private async Task<Check[]> CheckLibraryAsync(ReleasedLibrary library)
    {
        List<Message<byte[], byte[]>> updates = cluster.ReadAll(cluster.Topics.Thresholds);
        IEnumerable<string> faults = updates.Select(update => library.FaultWith(update.Value)).OfType<string>();
        IEnumerable<string> behind = cluster.ReadUpdates().GroupBy(update => update.Model).ToArray()
            .Where(model => !(library.SequenceInForce(model.Key) >= model.Last().Sequence))
            .Select(model => model.Key);

        // The check below reports a client that never catches up.
        await Eventually.True(() => !behind.Any()).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return
        [
            Check.None("The released library reads each update, and makes the same sets", faults, updates.Count),
            Check.None("Each released client that ran throughout has its model's last update", behind, Plans.Length),
        ];
    }
}
