using StreamCal.Formats.Events;
using StreamCal.Models.Loading;
using StreamCal.Models.Windows;

namespace StreamCal.Streaming.Streams;

/// <summary>The events that a model or version is solved on, and how many it has ever had.</summary>
internal sealed class ModelWindow(Model model, long counted, DateTimeOffset newestArrival)
{
    private RollingWindow events = new(model.Window, model.Settings.MaxAge);

    /// <summary>The events that have ever entered the window.</summary>
    public long Counted { get; private set; } = counted;

    public DateTimeOffset NewestArrival { get; private set; } = newestArrival;

    public int Count => events.Count;

    public WindowEntry[] Snapshot() => events.Snapshot();

    public Outcome Add(DecodedEvent item, DateTimeOffset arrival)
    {
        Outcome outcome = events.Add(item, arrival);
        if (outcome == Outcome.Accepted)
        {
            Counted++;
            NewestArrival = arrival > NewestArrival ? arrival : NewestArrival;
        }

        return outcome;
    }

    /// <summary>Replaces the events with those of these that suit the model. They are not counted again.</summary>
    public void Refill(Model forModel, IEnumerable<WindowEntry> entries)
    {
        events = new RollingWindow(forModel.Window, forModel.Settings.MaxAge);
        foreach (WindowEntry entry in entries.Where(entry => entry.Item.Event.Label is not null || !forModel.NeedsLabels))
        {
            events.Add(entry.Item, entry.Time);
        }
    }
}
