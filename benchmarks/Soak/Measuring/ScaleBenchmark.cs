namespace StreamCal.Soak.Measuring;

/// <summary>What a worker spends on a job of the usual size, and on one ten times as large.</summary>
internal static class ScaleBenchmark
{
    public static async Task RunAsync(string jobName)
    {
        Console.WriteLine("| Job | Processor, after the start | Peak memory |\n|---|---|---|");
        Cost usual = await MeasureAsync(jobName, scale: 1);
        Cost large = await MeasureAsync(jobName, scale: 10);
        Console.WriteLine($"| Ratio | {large.Seconds / usual.Seconds:F1} | {large.Mebibytes / usual.Mebibytes:F1} |");
    }

    private static async Task<Cost> MeasureAsync(string jobName, int scale)
    {
        using var models = new TempFolder();
        using TestCluster cluster = Backlog.NewCluster();
        await using var registry = await MockRegistry.StartAsync(AvroEvent.Schema);
        ScaleJob job = ScaleJob.All[jobName](scale);
        foreach (string folder in job.Folders)
        {
            models.Write($"{folder}/model.json", job.Settings);
            models.Write($"{folder}/reservoir.csv", job.Reservoir);
        }

        string[] flags = job.UsesRegistry ? ["--schema-registry", registry.Url] : [];
        WorkerProcess worker = await cluster.StartWorkerAsync(models.Root, ["--checkpoint-interval", "1s", .. flags]);
        await worker.ReadyAsync();
        TimeSpan atStart = worker.Child.Usage.Processor;

        // In parts, since the embedded broker keeps only 5 MiB of the one routed partition that a model has.
        int sent = 0;
        foreach (byte[][] part in job.Events.Chunk(ScaleJob.UsualEvents))
        {
            Backlog.Fill(cluster, part);
            sent += part.Length;
            await Backlog.AcceptedAsync(worker, sent);
        }

        Backlog.Fill(cluster, job.Labels);
        await cluster.DrainedAsync();
        double matched = await worker.MetricAsync("streamcal_labels_total", "\"matched\"");

        (TimeSpan processor, _, long peakBytes) = worker.Child.Usage;
        var cost = new Cost((processor - atStart).TotalSeconds, peakBytes / (double)(1 << 20));
        string labels = matched > 0 ? $", of which {matched:N0} matched" : "";
        Console.WriteLine($"| {job.Description}{labels} | {cost.Seconds:F1} s | {cost.Mebibytes:F0} MiB |");
        return cost;
    }

    private sealed record Cost(double Seconds, double Mebibytes);
}
