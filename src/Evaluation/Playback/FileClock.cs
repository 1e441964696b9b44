namespace StreamCal.Evaluation.Playback;

/// <summary>
/// Stands in for the service's clock, which a file lacks. An event arrives at its own time, unless that is over
/// <paramref name="tolerance"/> ahead of most of the rows after it: one wrong time must not age every other event.
/// </summary>
internal sealed class FileClock(TimeSpan tolerance)
{
    private const int LookAhead = 15;

    private readonly Queue<FileRow> ahead = new();
    private readonly List<DateTimeOffset> timesAhead = [];
    private DateTimeOffset? now;

    /// <summary>The events whose time was not believed.</summary>
    public long Doubted { get; private set; }

    public IEnumerable<FileRow> Stamp(IEnumerable<FileRow> rows)
    {
        foreach (FileRow row in rows)
        {
            ahead.Enqueue(row);
            if (row.Item?.Event.Time is { } time)
            {
                int at = timesAhead.BinarySearch(time);
                timesAhead.Insert(at < 0 ? ~at : at, time);
            }

            if (ahead.Count > LookAhead)
            {
                yield return Next();
            }
        }

        while (ahead.Count > 0)
        {
            yield return Next();
        }
    }

    private FileRow Next()
    {
        FileRow row = ahead.Dequeue();
        if (row.Item?.Event.Time is { } time)
        {
            timesAhead.Remove(time);
            Advance(time);
        }

        return row with { Arrival = now };
    }

    private void Advance(DateTimeOffset time)
    {
        if (time <= now)
        {
            return;
        }

        // The last event has none after it, so it is compared with those before.
        DateTimeOffset usual = timesAhead.Count > 0 ? timesAhead[timesAhead.Count / 2] : now ?? time;
        if (time - usual > tolerance)
        {
            Doubted++;
            now ??= usual;
        }
        else
        {
            now = time;
        }
    }
}
