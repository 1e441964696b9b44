using System.Diagnostics;

namespace StreamCal.Soak.Soaking;

/// <summary>A group of workers under steady traffic, through faults that a seed picks. It ends by accounting for every message.</summary>
internal static class SoakRun
{
    public const int MaxFaults = 100;

    // The windows hold every event, which bounds the traffic. So a longer soak sends more slowly.
    private const int MaxEventsPerModel = 12_000, UsualSecondsPerFault = 6, MaxSecondsPerFault = 30;

    private static readonly ModelPlan[] Plans =
    [
        new("anonymous"),
        new("short") { Window = 200 },
        new("named") { HasIds = true, Score = "lac" },
        new("kserve") { IsKServe = true },
        new("labelled") { HasIds = true, HasLateLabels = true },
        new("canary@v1") { HasIds = true, HasLateLabels = true },
        new("canary@v2") { HasIds = true, HasLateLabels = true },
        new("canary@v3") { Window = 200 },
    ];

    public static async Task<int> RunAsync(int seed, int faultCount, CancellationToken interrupt)
    {
        using var models = new TempFolder();

        // The embedded broker hands out one batch a fetch, and slows down as their number grows.
        using var cluster = new TestCluster(partitions: 16, lingerMilliseconds: 50);
        Array.ForEach(Plans, plan => plan.Write(models));
        var report = new Report();
        TimeSpan limit = TimeSpan.FromSeconds(300 + (MaxSecondsPerFault * faultCount));
        return await report.RunAsync(cluster, limit, SoakAsync, interrupt);

        async Task SoakAsync()
        {
            var workers = new WorkerGroup(cluster, models);
            var traffic = new Traffic(cluster, Plans, seed);
            var faults = new Faults(cluster, workers, models, Plans, new Random(seed));
            await workers.StartAsync();
            await workers.StartAsync();
            await workers.ReadyAsync();
            await using (new Flow(Sender(traffic, workers, faults, faultCount)))
            {
                await CauseAsync(faults, faultCount);
            }

            await workers.ReadyAsync();
            report.Add(await new Audit(cluster, models, Plans).RunAsync(traffic));
            report.Add(await workers.StopAllAsync());
        }
    }

    private static Action Sender(Traffic traffic, WorkerGroup workers, Faults faults, int faultCount)
    {
        int eventsPerTick = Math.Clamp(MaxEventsPerModel / (faultCount * UsualSecondsPerFault * Flow.TicksPerSecond), 1, 8);
        int tick = 0;
        int sent = 0;
        return () =>
        {
            tick++;
            traffic.SendBad(faults.TakeBadMessages());

            // A slow machine can use up the events before the faults. The stream then thins out, and goes on.
            if (sent < MaxEventsPerModel || tick % Flow.TicksPerSecond == 0)
            {
                int events = sent < MaxEventsPerModel ? eventsPerTick : 1;
                traffic.Send(events);
                sent += events + 1;
                if (workers.Running is { Count: > 0 } running)
                {
                    traffic.Post(running[tick % running.Count], Plans[0]);
                }
            }
        };
    }

    private static async Task CauseAsync(Faults faults, int count)
    {
        var clock = Stopwatch.StartNew();
        for (int number = 1; number <= count; number++)
        {
            (string name, Func<Task> cause) = faults.Next();
            Console.WriteLine($"{clock.Elapsed.TotalSeconds,5:F0} s  fault {number} of {count}: {name}");
            await cause();
            await faults.PauseAsync();
        }
    }
}
