using System.Diagnostics;
using Confluent.Kafka;

namespace StreamCal.Soak.Measuring;

/// <summary>A worker beside a bare loop that consumes and forwards, on the same backlog. The broker shares their cores.</summary>
internal sealed class IngestBenchmark(int models, string method, bool byName, int events)
{
    private int WarmUp => events / 5;

    /// <summary>Measures this build, and then the streamcal.dll at <paramref name="release"/> unless that is null.</summary>
    public async Task RunAsync(string release)
    {
        using var folder = new TempFolder();
        using TestCluster cluster = Backlog.NewCluster();
        var messages = new SampleMessages(folder, models, $$"""{"method":"{{method}}"}""", byName);
        Backlog.Fill(cluster, Enumerable.Range(0, events).Select(messages.At));

        Console.WriteLine($"{events:N0} events with features {(byName ? "by name" : "in arrays")}; models: {models}, `{method}`.\n");
        Console.WriteLine("| | Events/s | Over the bare loop | Updates/s |\n|---|---|---|---|");
        double bare = BareRate(cluster);
        Console.WriteLine($"| Bare loop | {bare:N0} | | |");
        Rates today = await WorkerRatesAsync(cluster, folder, program: null);
        Console.WriteLine($"| This build | {today.Events:N0} | {today.Events / bare:F2} | {today.Updates:F0} |");
        if (release is not null)
        {
            Rates released = await WorkerRatesAsync(cluster, folder, release);
            Console.WriteLine($"| The release | {released.Events:N0} | {released.Events / bare:F2} | {released.Updates:F0} |");
            Console.WriteLine($"\nThis build over the release: {today.Events / released.Events:F2}.");
        }
    }

    private static async Task<Progress> ReachAsync(WorkerProcess worker, int target)
    {
        double accepted = await Backlog.AcceptedAsync(worker, target);
        long timestamp = Stopwatch.GetTimestamp();
        return new Progress(accepted, await worker.MetricAsync("streamcal_solve_duration_seconds_count"), timestamp);
    }

    private double BareRate(TestCluster cluster)
    {
        string output = $"{cluster.Topics.Routed}.bare";
        cluster.Embedded?.CreateTopic(output, cluster.Partitions);
        var config = new ProducerConfig(cluster.ClientSettings()) { EnableDeliveryReports = false, QueueBufferingMaxMessages = 0 };
        using IConsumer<byte[], byte[]> consumer = cluster.Follow(cluster.Topics.Predictions);
        using IProducer<byte[], byte[]> producer = new ProducerBuilder<byte[], byte[]>(config).Build();
        var clock = new Stopwatch();
        for (int count = 0; count < events;)
        {
            ConsumeResult<byte[], byte[]> record = consumer.Consume(10_000)
                ?? throw new InvalidOperationException("The broker dropped some of the backlog. Ask for fewer --events.");
            if (record.IsPartitionEOF)
            {
                continue;
            }

            producer.Produce(output, record.Message);
            count++;
            if (count == WarmUp)
            {
                clock.Start();
            }
        }

        producer.Flush();
        return (events - WarmUp) / clock.Elapsed.TotalSeconds;
    }

    private async Task<Rates> WorkerRatesAsync(TestCluster input, TempFolder folder, string program)
    {
        using TestCluster deployment = input.SecondDeployment();
        WorkerProcess worker = await deployment.StartWorkerAsync(program, folder.Root, []);
        Progress from = await ReachAsync(worker, WarmUp);
        Progress to = await ReachAsync(worker, events);
        double seconds = Stopwatch.GetElapsedTime(from.Timestamp, to.Timestamp).TotalSeconds;
        return new Rates((to.Events - from.Events) / seconds, (to.Updates - from.Updates) / seconds);
    }

    private sealed record Progress(double Events, double Updates, long Timestamp);

    private sealed record Rates(double Events, double Updates);
}
