using System.Collections.Immutable;

namespace StreamCal.Soak.Soaking;

/// <summary>The soak's workers. One that ends by itself, or with an error when it is asked to, fails the run.</summary>
internal sealed class WorkerGroup(TestCluster cluster, TempFolder models)
{
    // About twice what a worker of these small models needs.
    private const long MaxMebibytes = 512;

    private static readonly string[] Flags = ["--checkpoint-interval", "2s", "--kafka", "fetch.wait.max.ms=100"];

    private readonly List<string> badExits = [];
    private volatile ImmutableList<WorkerProcess> running = [];
    private int started;
    private long peakMebibytes;

    /// <summary>Any thread may read this.</summary>
    public IReadOnlyList<WorkerProcess> Running => running;

    public async Task StartAsync()
    {
        WorkerProcess worker = await cluster.StartWorkerAsync(models.Root, Flags);
        running = running.Add(worker);
        started++;
    }

    public Task ReadyAsync() => Task.WhenAll(running.Select(worker => worker.ReadyAsync()));

    public Task KillAsync(WorkerProcess worker) => RemoveAsync(worker, () =>
    {
        worker.Child.Kill();
        return Task.FromResult(0);
    });

    public Task StopAsync(WorkerProcess worker) => RemoveAsync(worker, worker.TerminateAsync);

    public async Task<Check[]> StopAllAsync()
    {
        foreach (WorkerProcess worker in running)
        {
            await StopAsync(worker);
        }

        return
        [
            Check.None("Every worker runs until it is stopped, and then exits with 0", badExits, started),
            new($"No worker's memory passes {MaxMebibytes} MiB", peakMebibytes <= MaxMebibytes, $"at most {peakMebibytes} MiB"),
        ];
    }

    private async Task RemoveAsync(WorkerProcess worker, Func<Task<int>> end)
    {
        running = running.Remove(worker);
        bool endedEarly = worker.Child.HasExited;
        peakMebibytes = Math.Max(peakMebibytes, endedEarly ? 0 : worker.Child.Usage.PeakBytes >> 20);
        int code = endedEarly ? await worker.Child.ExitCodeAsync() : await end();
        if (endedEarly || code != 0)
        {
            badExits.Add($"exit code {code} after '{worker.Child.Output.Split('\n')[^1]}'");
        }
    }
}
