using System.Runtime.InteropServices;
using StreamCal.Core;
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
    private readonly Dictionary<string, WindowEvent> byId = [];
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

        if (item.Event.Id is { } id && !byId.TryAdd(id, item.Event))
        {
            return HaveSameContent(byId[id], item.Event) ? Outcome.Repeated : Outcome.IdReused;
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

    // Times are left out, since a message without one gets a new time at each delivery.
    private static bool HaveSameContent(WindowEvent first, WindowEvent second) =>
        HaveSameBits(first.Features.Span, second.Features.Span) && HaveSameBits(first.Probabilities.Span, second.Probabilities.Span);

    private static bool HaveSameBits<T>(ReadOnlySpan<T> first, ReadOnlySpan<T> second)
        where T : struct => MemoryMarshal.AsBytes(first).SequenceEqual(MemoryMarshal.AsBytes(second));

    private bool IsExpired(WindowEntry entry) => newest - entry.Time > maxAge;

    private void Forget(WindowEntry entry)
    {
        if (entry.Item.Event.Id is { } id)
        {
            byId.Remove(id);
        }
    }
}
