using System.Diagnostics;
using Confluent.Kafka;
using StreamCal.Contracts;

namespace StreamCal.Soak.Measuring;

/// <summary>From sending the event that makes a solve due, to reading its update from the thresholds topic.</summary>
internal static class LatencyBenchmark
{
    private const int Every = 100, WarmUp = 20, Rounds = 300;

    public static async Task RunAsync()
    {
        Console.WriteLine("| Method | Median | 99th percentile |\n|---|---|---|");
        foreach (string method in new[] { "adaptive", "kernel" })
        {
            double[] sorted = [.. (await MillisecondsAsync(method)).Skip(WarmUp).Order()];
            Console.WriteLine($"| `{method}` | {sorted[Rounds / 2]:F0} ms | {sorted[(Rounds * 99 / 100) - 1]:F0} ms |");
        }
    }

    private static async Task<List<double>> MillisecondsAsync(string method)
    {
        using var folder = new TempFolder();
        using var cluster = new TestCluster();
        var messages = new SampleMessages(folder, models: 1, $$"""{"method":"{{method}}"}""");
        WorkerProcess worker = await cluster.StartWorkerAsync(folder.Root);
        await worker.ReadyAsync();
        using IConsumer<byte[], byte[]> updates = cluster.Follow(cluster.Topics.Thresholds);
        void Send(int at) =>
            cluster.Producer.Produce(cluster.Topics.Predictions, new() { Key = BitConverter.GetBytes(at), Value = messages.At(at) });

        var random = new Random(1);
        List<double> times = [];
        for (int trigger = Every; times.Count < WarmUp + Rounds; trigger += Every)
        {
            for (int at = trigger - Every + 1; at < trigger; at++)
            {
                Send(at);
            }

            // At random, so that the trigger is not in step with anyone's polling.
            await Task.Delay(random.Next(50, 80));
            long start = Stopwatch.GetTimestamp();
            Send(trigger);
            AwaitSequence(updates, trigger);
            times.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
        }

        return times;
    }

    private static void AwaitSequence(IConsumer<byte[], byte[]> updates, long wanted)
    {
        for (long sequence = 0; sequence < wanted;)
        {
            if (updates.Consume().Message is { } message)
            {
                sequence = ThresholdUpdate.FromJson(message.Value).Sequence;
            }
        }
    }
}
