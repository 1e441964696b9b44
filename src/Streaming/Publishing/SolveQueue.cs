namespace StreamCal.Streaming.Publishing;

/// <summary>
/// Shares the cores among models that are due, in turn. A solve that runs long stops counting against the limit, so it holds up
/// no other. Only the large ones wait for each other, since each takes up to a gigabyte.
/// </summary>
internal sealed class SolveQueue(TimeProvider clock)
{
    private static readonly TimeSpan LongSolve = TimeSpan.FromMilliseconds(250);

    private readonly Queue<Publisher> small = new(), large = new();
    private readonly HashSet<Publisher> queued = [];
    private readonly List<(Publisher Publisher, Task Solve, long StartedAt, bool IsLarge)> running = [];
    private long endedAt;
    private TimeSpan pause;

    public bool IsIdle => running.Count + queued.Count == 0;

    public void Offer(Publisher publisher)
    {
        if (publisher.IsDue && queued.Add(publisher))
        {
            (publisher.IsLarge ? large : small).Enqueue(publisher);
        }
    }

    /// <summary>While reading is far behind, a solve is of old events anyway. Then they run one at a time, with pauses between.</summary>
    public void Tend(bool isBehind)
    {
        for (int at = running.Count - 1; at >= 0; at--)
        {
            if (running[at].Solve.IsCompleted)
            {
                running[at].Publisher.Finish();
                (endedAt, pause) = (clock.GetTimestamp(), 2 * clock.GetElapsedTime(running[at].StartedAt));
                running.RemoveAt(at);
            }
        }

        while (large.Count > 0 && !running.Exists(each => each.IsLarge))
        {
            Start(large.Dequeue(), isLarge: true);
        }

        int most = !isBehind
            ? Environment.ProcessorCount
            : clock.GetElapsedTime(endedAt) >= (pause < LongSolve ? pause : LongSolve) ? 1 : 0;
        while (small.Count > 0 && running.Count(each => clock.GetElapsedTime(each.StartedAt) < LongSolve) < most)
        {
            Start(small.Dequeue(), isLarge: false);
        }
    }

    private void Start(Publisher publisher, bool isLarge)
    {
        queued.Remove(publisher);
        if (publisher.Start() is { } solve)
        {
            running.Add((publisher, solve, clock.GetTimestamp(), isLarge));
        }
    }
}
