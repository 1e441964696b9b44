using System.Diagnostics;
using System.Text;
using Confluent.Kafka;
using StreamCal.Worker.Broker;

namespace StreamCal.Soak;

/// <summary>
/// Two workers, 50 models and a million events without ids, through every kind of fault. One worker lives through it all.
/// </summary>
internal static class SoakRun
{
    private const int Models = 50, Events = 1_000_000, BadEvery = 997, EventsPerSecond = 6_000, Tenth = Events / 10;

    public static async Task<bool> RunAsync()
    {
        using var folder = new TempFolder();

        // The embedded broker hands out one batch a fetch, and slows down as their number grows.
        using var cluster = new TestCluster(partitions: 16, lingerMilliseconds: 100);
        var traffic = new Traffic(folder, Models);
        Task<WorkerProcess> Start() => cluster.StartWorkerAsync(folder.Root);
        (WorkerProcess survivor, WorkerProcess victim) = (await Start(), await Start());
        await Task.WhenAll(survivor.ReadyAsync(), victim.ReadyAsync());
        (string Name, Func<Task> Cause)[] faults =
        [
            ("kill -9, and a restart", async () => { victim.Child.Kill(); victim = await Start(); }),
            ("broker down for 5 s", async () => { cluster.Embedded?.GoDown(); await Task.Delay(5_000); cluster.Embedded?.ComeUp(); }),
            ("SIGTERM, and a restart", async () => { await victim.TerminateAsync(); victim = await Start(); }),
            ("failed produce and commit requests", () => Task.Run(() => FailRequests(cluster.Embedded))),
        ];

        Console.WriteLine("| Events | Seconds | Survivor's memory | Then |\n|---|---|---|---|");
        var clock = Stopwatch.StartNew();
        long[] expected = new long[Models];
        List<long> memory = [];
        Task fault = Task.CompletedTask;
        for (int sent = 1; sent <= Events; sent++)
        {
            traffic.Send(cluster, sent, sent % BadEvery == 0 ? Encoding.UTF8.GetBytes($"bad {sent}") : null);
            expected[sent % Models] += sent % BadEvery == 0 ? 0 : 1;
            await Task.Delay(TimeSpan.FromSeconds(Math.Max(0, ((double)sent / EventsPerSecond) - clock.Elapsed.TotalSeconds)));
            if (sent % Tenth == 0)
            {
                await fault;
                memory.Add(survivor.Child.ResidentBytes >> 20);
                (string name, Func<Task> cause) = sent < 9 * Tenth
                    ? faults[(memory.Count - 1) % faults.Length]
                    : ("", () => Task.CompletedTask);
                Console.WriteLine($"| {sent:N0} | {clock.Elapsed.TotalSeconds:F0} | {memory[^1]} MiB | {name} |");
                fault = cause();
            }
        }

        traffic.Flush(cluster);
        await Task.WhenAny(Eventually.True(() => cluster.Saved().Values.Sum(model => model.Counted) >= expected.Sum()));
        await Task.WhenAll(victim.TerminateAsync(), survivor.TerminateAsync());
        return Judge(cluster, traffic.Names.Zip(expected).ToDictionary(), memory);
    }

    private static void FailRequests(EmbeddedBroker broker)
    {
        broker?.FailNext(KafkaRequest.Produce, ErrorCode.NotEnoughReplicas, 10);
        broker?.FailNext(KafkaRequest.OffsetCommit, ErrorCode.OffsetMetadataTooLarge, 10);
    }

    private static string Header(Message<byte[], byte[]> message, string name) =>
        Encoding.UTF8.GetString(message.Headers.GetLastBytes($"streamcal-{name}"));

    private static bool Judge(TestCluster cluster, Dictionary<string, long> expected, List<long> memory)
    {
        Dictionary<string, Streaming.Checkpoints.ModelState> saved = cluster.Saved();
        long lost = expected.Sum(model => Math.Max(0, model.Value - (saved.GetValueOrDefault(model.Key)?.Counted ?? 0)));
        long counted = saved.Values.Sum(model => model.Counted);
        List<Message<byte[], byte[]>> rejections = cluster.ReadAll(cluster.Topics.Rejected);
        int rejected = rejections.DistinctBy(message => $"{Header(message, "partition")} {Header(message, "offset")}").Count();
        int bad = rejections.DistinctBy(message => Encoding.UTF8.GetString(message.Value)).Count();

        // Unlike Kafka, the embedded broker stores a batch twice if its sender retries after an outage. So the log is the measure.
        using IConsumer<byte[], byte[]> input = cluster.Follow(cluster.Topics.Predictions);
        long stored = input.Assignment.Sum(partition => input.QueryWatermarkOffsets(partition, TimeSpan.FromMinutes(1)).High);

        // The second half meets the same faults as the first.
        double growth = (double)memory[5..].Max() / memory[..5].Max();
        Console.WriteLine($"\nOn the input topic: {stored:N0}. Counted: {counted:N0}. Rejected: {rejected:N0}.");
        Console.WriteLine($"Lost: {lost}. Counted twice: {counted + rejected + lost - stored}.");
        Console.WriteLine($"Most memory in the second half, over that in the first: {growth:F2}.");
        bool passed = lost == 0 && counted + rejected == stored && bad == Events / BadEvery && growth < 1.2;
        Console.WriteLine(passed ? "Passed." : $"Failed.\n{cluster.Logs}");
        return passed;
    }
}
