using Confluent.Kafka;
using StreamCal.Worker.Broker;

namespace StreamCal.Soak.Soaking;

/// <summary>What can go wrong. Kinds are dealt like cards, so every kind comes once before any comes again.</summary>
internal sealed class Faults(TestCluster cluster, WorkerGroup workers, TempFolder models, ModelPlan[] plans, Random random)
{
    private const int MaxWorkers = 3;

    private readonly Queue<(string Name, Func<Task> Cause)> deck = [];
    private int badMessages;
    private int reloads;

    public (string Name, Func<Task> Cause) Next()
    {
        if (deck.Count == 0)
        {
            (string, Func<Task>)[] kinds = [.. Kinds()];
            random.Shuffle(kinds);
            Array.ForEach(kinds, deck.Enqueue);
        }

        return deck.Dequeue();
    }

    /// <summary>Often too short for the group to recover, so that faults overlap.</summary>
    public Task PauseAsync() => Task.Delay(random.Next(200, 6_000));

    /// <summary>How many bad messages the traffic is to send now.</summary>
    public int TakeBadMessages() => Interlocked.Exchange(ref badMessages, 0);

    private IEnumerable<(string, Func<Task>)> Kinds()
    {
        yield return ("kill -9, and a new worker", () => ReplaceAsync(workers.KillAsync));
        yield return ("SIGTERM, and a new worker", () => ReplaceAsync(workers.StopAsync));
        yield return ("kill -9 of every worker", KillAllAsync);
        yield return ("a freeze past the group's timeout", FreezeAsync);
        yield return ("a worker joins or leaves", ResizeAsync);
        yield return ("a reload", ReloadAsync);
        yield return ("bad messages", SendBadMessages);
        if (cluster.Embedded is not null)
        {
            yield return ("the broker is down", OutageAsync);
            yield return ("produce requests fail and are retried", () => Fail(KafkaRequest.Produce, ErrorCode.NotEnoughReplicas));
            yield return ("produce requests fail for good", () => Fail(KafkaRequest.Produce, ErrorCode.Unknown));
            yield return ("commits fail", () => Fail(KafkaRequest.OffsetCommit, ErrorCode.OffsetMetadataTooLarge));
            yield return ("fetches fail", () => Fail(KafkaRequest.Fetch, ErrorCode.NotLeaderForPartition));
        }
    }

    private WorkerProcess AnyWorker() => workers.Running[random.Next(workers.Running.Count)];

    private async Task ReplaceAsync(Func<WorkerProcess, Task> end)
    {
        await end(AnyWorker());
        await workers.StartAsync();
    }

    private async Task KillAllAsync()
    {
        foreach (WorkerProcess worker in workers.Running)
        {
            await workers.KillAsync(worker);
        }

        await workers.StartAsync();
        await workers.StartAsync();

        // Now and then the group must get through its backlog, or the later faults would find it doing nothing else.
        await workers.ReadyAsync();
    }

    /// <summary>One session ends its membership, and the rebalance takes another. It wakes during that, or after.</summary>
    private async Task FreezeAsync()
    {
        WorkerProcess worker = AnyWorker();
        await worker.Child.SignalAsync("STOP");
        await Task.Delay(cluster.Session * (1.5 + (2.5 * random.NextDouble())));
        await worker.Child.SignalAsync("CONT");
    }

    private Task ResizeAsync() => workers.Running.Count < MaxWorkers ? workers.StartAsync() : workers.StopAsync(AnyWorker());

    private async Task OutageAsync()
    {
        cluster.Embedded.GoDown();
        await Task.Delay(random.Next(500, 5_000));
        cluster.Embedded.ComeUp();
    }

    private Task Fail(KafkaRequest request, ErrorCode error)
    {
        cluster.Embedded.FailNext(request, error, count: random.Next(3, 12));
        return Task.CompletedTask;
    }

    /// <summary>Every model gets other settings, and more rows of the same reservoir. Neither may cost its window or its labels.</summary>
    private Task ReloadAsync()
    {
        reloads++;
        Array.ForEach(plans, plan => plan.Write(models, staleMinutes: 15 + reloads, ModelPlan.ReservoirRows + (10 * reloads)));
        return Task.CompletedTask;
    }

    private Task SendBadMessages()
    {
        Interlocked.Add(ref badMessages, random.Next(20, 200));
        return Task.CompletedTask;
    }
}
