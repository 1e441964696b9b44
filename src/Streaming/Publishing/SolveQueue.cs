using StreamCal.Streaming.Memory;

namespace StreamCal.Streaming.Publishing;

/// <summary>
/// Shares the cores and the memory among models that are due, in turn. A solve that runs long stops counting against the cores, so it
/// holds up no other. Large solves have a queue of their own, so that only they ever wait for memory to be freed by one another.
/// </summary>
internal sealed class SolveQueue(MemoryBudget memory, TimeProvider clock)
{
    private const long LargeBytes = 32 << 20;

    private static readonly TimeSpan LongSolve = TimeSpan.FromMilliseconds(250);

    private readonly Queue<Publisher> small = new();
    private readonly Queue<Publisher> large = new();
    private readonly HashSet<Publisher> queued = [];
    private readonly List<RunningSolve> running = [];
    private long endedAt;
    private TimeSpan pause;

    public bool IsIdle => running.Count + queued.Count == 0;

    public void Offer(Publisher publisher)
    {
        if (!queued.Contains(publisher) && publisher.IsDue)
        {
            queued.Add(publisher);
            (publisher.SolveBytes > LargeBytes ? large : small).Enqueue(publisher);
        }
    }

    /// <summary>While reading is far behind, a solve is of old events anyway. Then they run one at a time, with pauses between.</summary>
    public void Tick(bool isBehind)
    {
        FinishCompleted();
        while (large.TryPeek(out Publisher? next) && Fits(next, isLarge: true, memory.SolveBytes))
        {
            Start(large.Dequeue(), isLarge: true);
        }

        int cores = isBehind ? (clock.GetElapsedTime(endedAt) >= pause ? 1 : 0) : Environment.ProcessorCount;
        while (small.TryPeek(out Publisher? next) && CoresInUse() < cores && Fits(next, isLarge: false, memory.SolveBytes / 2))
        {
            Start(small.Dequeue(), isLarge: false);
        }
    }

    private int CoresInUse() => running.Count(solve => clock.GetElapsedTime(solve.StartedAt) < LongSolve);

    /// <summary>One solve may always run, so that one which is larger than the budget gets its turn alone.</summary>
    private bool Fits(Publisher publisher, bool isLarge, long budget)
    {
        long inUse = running.Where(solve => solve.IsLarge == isLarge).Sum(solve => solve.Bytes);
        return inUse == 0 || inUse + publisher.SolveBytes <= budget;
    }

    private void FinishCompleted()
    {
        for (int at = running.Count - 1; at >= 0; at--)
        {
            RunningSolve solve = running[at];
            if (solve.Task.IsCompleted)
            {
                running.RemoveAt(at);
                solve.Publisher.Finish();
                endedAt = clock.GetTimestamp();
                TimeSpan twice = 2 * clock.GetElapsedTime(solve.StartedAt);
                pause = twice < LongSolve ? twice : LongSolve;
            }
        }
    }

    private void Start(Publisher publisher, bool isLarge)
    {
        queued.Remove(publisher);
        long bytes = publisher.SolveBytes;
        if (publisher.Start() is { } task)
        {
            running.Add(new RunningSolve(publisher, task, clock.GetTimestamp(), bytes, isLarge));
        }
    }

    private sealed record RunningSolve(Publisher Publisher, Task Task, long StartedAt, long Bytes, bool IsLarge);
}
