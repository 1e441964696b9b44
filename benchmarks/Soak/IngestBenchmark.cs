using System.Diagnostics;
using Confluent.Kafka;

namespace StreamCal.Soak;

/// <summary>
/// A worker beside a bare loop that consumes and forwards, each draining the same backlog. The broker shares their cores.
/// </summary>
internal static class IngestBenchmark
{
    // The embedded broker keeps 5 MiB of a partition, so a large backlog needs many. The first part only warms up.
    private const int Partitions = 64, Events = 1_000_000, WarmUp = 200_000;

    public static async Task RunAsync()
    {
        Console.WriteLine("| Models | Method | Bare loop, events/s | Worker, events/s | Ratio | Updates/s |\n|---|---|---|---|---|---|");
        foreach ((int models, string method) in new[] { (1, "adaptive"), (1, "kernel"), (50, "adaptive") })
        {
            using var folder = new TempFolder();
            using var cluster = new TestCluster(Partitions, lingerMilliseconds: 100);
            var traffic = new Traffic(folder, models, $$"""{"method":"{{method}}"}""");
            for (int at = 0; at < Events; at++)
            {
                traffic.Send(cluster, at);
                if (at % 50_000 == 49_999)
                {
                    traffic.Flush(cluster);
                }
            }

            double bare = Bare(cluster);
            (double worker, double updates) = await WorkerAsync(cluster, folder);
            Console.WriteLine($"| {models} | `{method}` | {bare:N0} | {worker:N0} | {worker / bare:F2} | {updates:F0} |");
        }
    }

    private static double Bare(TestCluster cluster)
    {
        cluster.Embedded?.CreateTopic($"{cluster.Topics.Routed}.bare", Partitions);
        using IConsumer<byte[], byte[]> consumer = cluster.Follow(cluster.Topics.Predictions);
        using IProducer<byte[], byte[]> producer = new ProducerBuilder<byte[], byte[]>(
            new ProducerConfig
            {
                BootstrapServers =
                cluster.Brokers,
                EnableDeliveryReports = false,
                QueueBufferingMaxMessages = 0
            }).Build();
        (string to, Stopwatch clock) = ($"{cluster.Topics.Routed}.bare", new());
        for (int count = 0; count < Events;)
        {
            if ((consumer.Consume(10_000)
                ?? throw new InvalidOperationException("The broker dropped some of the backlog.")).Message is { } message)
            {
                producer.Produce(to, message);
                clock = ++count == WarmUp ? Stopwatch.StartNew() : clock;
            }
        }

        producer.Flush();
        return (Events - WarmUp) / clock.Elapsed.TotalSeconds;
    }

    private static async Task<(double Events, double Updates)> WorkerAsync(TestCluster cluster, TempFolder folder)
    {
        WorkerProcess worker = await cluster.StartWorkerAsync(folder.Root);
        async Task<(double Events, double Updates, long At)> Reach(int events)
        {
            double accepted = 0;
            await Eventually.True(async () => (accepted = await worker.MetricAsync("events_total", "accepted")) >= events
                || (worker.Child.Output.Contains("deleted unread")
                    ? throw new InvalidOperationException(worker.Child.Output)
                    : await Rest()));
            long at = Stopwatch.GetTimestamp();
            return (accepted, await worker.MetricAsync("solve_duration_seconds_count"), at);
        }

        ((double Events, double Updates, long At) from, (double Events, double Updates, long At) to) = (await Reach(WarmUp),
            await Reach(Events));
        double seconds = Stopwatch.GetElapsedTime(from.At, to.At).TotalSeconds;
        return ((to.Events - from.Events) / seconds, (to.Updates - from.Updates) / seconds);
    }

    private static async Task<bool> Rest()
    {
        await Task.Delay(100);
        return false;
    }
}
