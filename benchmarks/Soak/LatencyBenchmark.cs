using System.Diagnostics;
using Confluent.Kafka;
using StreamCal.Contracts;

namespace StreamCal.Soak;

/// <summary>From sending the event that makes a solve due, to reading its update from the thresholds topic.</summary>
internal static class LatencyBenchmark
{
    private const int Every = 100, WarmUp = 20, Rounds = 300;

    public static async Task RunAsync()
    {
        Console.WriteLine("| Method | Median | 99th percentile |\n|---|---|---|");
        foreach (string method in new[] { "adaptive", "kernel" })
        {
            using var folder = new TempFolder();
            using var cluster = new TestCluster();
            var traffic = new Traffic(folder, 1, $$"""{"method":"{{method}}"}""");
            await (await cluster.StartWorkerAsync(folder.Root)).ReadyAsync();
            using IConsumer<byte[], byte[]> updates = cluster.Follow(cluster.Topics.Thresholds);
            var random = new Random(1);
            List<double> times = [];
            for (int sent = 0; times.Count < WarmUp + Rounds;)
            {
                while (++sent % Every > 0)
                {
                    traffic.Send(cluster, sent);
                }

                // At random, so that the trigger is not in step with anyone's polling.
                await Task.Delay(random.Next(50, 80));
                long start = Stopwatch.GetTimestamp();
                traffic.Send(cluster, sent);
                while (updates.Consume().Message is not { } message || ThresholdUpdate.FromJson(message.Value).Sequence < sent)
                {
                }

                times.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
            }

            double[] sorted = [.. times.Skip(WarmUp).Order()];
            Console.WriteLine($"| `{method}` | {sorted[Rounds / 2]:F0} ms | {sorted[(Rounds * 99 / 100) - 1]:F0} ms |");
        }
    }
}
