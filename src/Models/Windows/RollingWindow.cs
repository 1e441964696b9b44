using StreamCal.Formats.Events;

namespace StreamCal.Models.Windows;

/// <summary>An event in a window, with the time that its age is counted from.</summary>
internal readonly record struct WindowEntry(DecodedEvent Item, DateTimeOffset Time);

/// <summary>
/// The newest events, each id once. Age is measured from the newest event and not from a clock, so a replay gives the same window.
/// </summary>
internal sealed class RollingWindow(int capacity, TimeSpan? maxAge)
{
    private readonly Queue<WindowEntry> entries = new();
    private readonly HashSet<string> ids = [];
    private DateTimeOffset newest = DateTimeOffset.MinValue;

    public int Count => entries.Count;

    /// <summary>An event counts as no newer than its arrival, or one wrong clock could empty the window.</summary>
    public Outcome Add(DecodedEvent item, DateTimeOffset arrival)
    {
        var entry = new WindowEntry(item, item.Event.Time < arrival ? item.Event.Time.Value : arrival);
        if (IsExpired(entry))
        {
            return Outcome.Expired;
        }

        if (item.Event.Id is { } id && !ids.Add(id))
        {
            return Outcome.Repeated;
        }

        newest = entry.Time > newest ? entry.Time : newest;
        entries.Enqueue(entry);

        // The new entry is not expired, so this always leaves one.
        while (entries.Count > capacity || IsExpired(entries.Peek()))
        {
            Forget(entries.Dequeue());
        }

        return Outcome.Accepted;
    }

    /// <summary>The events, oldest first. A late one can expire behind younger ones, and is dropped here.</summary>
    public WindowEntry[] Snapshot()
    {
        for (int left = maxAge is null ? 0 : entries.Count; left > 0; left--)
        {
            WindowEntry entry = entries.Dequeue();
            if (IsExpired(entry))
            {
                Forget(entry);
            }
            else
            {
                entries.Enqueue(entry);
            }
        }

        return [.. entries];
    }

    private bool IsExpired(WindowEntry entry) => newest - entry.Time > maxAge;

    private void Forget(WindowEntry entry)
    {
        if (entry.Item.Event.Id is { } id)
        {
            ids.Remove(id);
        }
    }
}
