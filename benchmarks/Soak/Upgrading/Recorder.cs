namespace StreamCal.Soak.Upgrading;

/// <summary>Makes an upgrade fixture: a release's topics and offsets, with work left at every stage of the pipeline.</summary>
internal static class Recorder
{
    public static async Task RunAsync(string release, string folder)
    {
        using var models = new TempFolder();
        using var cluster = new TestCluster(partitions: 4, lingerMilliseconds: 50);
        Array.ForEach(UpgradeRun.Plans, plan => plan.Write(models));
        var traffic = new Traffic(cluster, UpgradeRun.Plans, seed: 0);
        async Task<WorkerProcess> ServeAsync(int events, params string[] flags)
        {
            traffic.Send(events);
            traffic.SendBad(2);
            await traffic.FlushAsync();
            var log = new InputLog(cluster);
            WorkerProcess worker = await cluster.StartWorkerAsync(release, models.Root, flags);
            await Task.WhenAll(UpgradeRun.Plans.Select(
                plan => worker.UpdateAsync(plan.Name, update => update.Sequence >= log.EventsOf(plan.Name))));
            return worker;
        }

        // Checkpointed, with KServe requests that wait for their responses. Of two owners, so that slots have changed.
        await (await ServeAsync(130, "--checkpoint-interval", "1h")).TerminateAsync();
        await (await ServeAsync(90, "--checkpoint-interval", "1h")).TerminateAsync();

        // Routed, committed and published, but in no checkpoint.
        WorkerProcess unsaved = await ServeAsync(30, "--checkpoint-interval", "1h");
        await cluster.Routers.CaughtUpAsync();
        unsaved.Child.Kill();

        // Routed but not committed, so the next build routes these again.
        WorkerProcess uncommitted = await ServeAsync(30, "--checkpoint-interval", "1h", "--kafka", "auto.commit.interval.ms=600000");
        uncommitted.Child.Kill();

        // Not read at all.
        traffic.Send(20);
        traffic.SendLate();
        await traffic.FlushAsync();
        Recording.Save(folder, cluster, models, UpgradeRun.Plans);
    }
}
