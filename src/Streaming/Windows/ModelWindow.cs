using StreamCal.Formats;
using StreamCal.Formats.Events;
using StreamCal.Formats.KServe;
using StreamCal.Models.Loading;
using StreamCal.Models.Windows;
using StreamCal.Streaming.Checkpoints;
using StreamCal.Streaming.Ingest;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Windows;

/// <summary>All that the owner of a model remembers of its stream. Only the polling thread touches it.</summary>
internal sealed class ModelWindow
{
    private readonly OriginMarks marks;
    private readonly PendingHalves halves;
    private readonly Action<Arrival, string> reject;
    private RollingWindow window;

    public ModelWindow(Model model, ModelState saved, ModelMonitor monitor, TimeProvider clock, Action<Arrival, string> reject)
    {
        (Model, Monitor, this.reject) = (model, monitor, reject);
        (Counted, Published, NewestArrival) = (saved.Counted, saved.Published, saved.NewestArrival);
        marks = new OriginMarks(saved.Marks);
        halves = new PendingHalves(clock);
        window = Refill(saved.Fingerprint, saved.Entries);
        foreach (Arrival arrival in saved.Halves)
        {
            halves.Pair(arrival.AsCloudEvent()!, arrival);
        }
    }

    public Model Model { get; private set; }

    public ModelMonitor Monitor { get; }

    /// <summary>The events that have ever entered the window.</summary>
    public long Counted { get; private set; }

    public DateTimeOffset NewestArrival { get; private set; }

    public Publication Published { get; private set; }

    /// <summary>Grows with every change that a checkpoint should hold.</summary>
    public long Changes { get; private set; }

    public int Count => window.Count;

    public WindowEntry[] Snapshot() => window.Snapshot();

    public ModelState Save() =>
        new(Model.Schema.Fingerprint, Counted, Published, NewestArrival, marks.ToArray(), Snapshot(), halves.ToArray());

    public void Record(Publication publication) => (Published, Changes) = (publication, Changes + 1);

    public void Switch(Model reloaded)
    {
        string before = Model.Schema.Fingerprint;
        (Model, Changes) = (reloaded, Changes + 1);
        window = Refill(before, Snapshot());
    }

    public void Take(Arrival arrival)
    {
        if (!marks.TryAdvance(arrival))
        {
            Monitor.Count(Outcome.Repeated);
            return;
        }

        Changes++;
        try
        {
            if (arrival.AsCloudEvent() is { } half)
            {
                Pair(half, arrival);
            }
            else
            {
                Add(Model.Decode(arrival), arrival);
            }
        }
        catch (InputException error)
        {
            Monitor.Count(Outcome.Rejected);
            reject(arrival, error.Message);
        }
    }

    public void GiveUpOnOldHalves()
    {
        for (; halves.GiveUpOne(Model.Settings.PairTimeout) is var (arrival, reason); Changes++)
        {
            Monitor.Count(Outcome.Unpaired);
            reject(arrival, reason);
        }
    }

    /// <summary>Events of other columns cannot be compared with this reservoir, so then the window starts empty.</summary>
    private RollingWindow Refill(string fingerprint, WindowEntry[] entries)
    {
        var refilled = new RollingWindow(Model.Window, Model.Settings.MaxAge);
        entries = fingerprint == Model.Schema.Fingerprint ? entries : [];
        foreach (WindowEntry entry in entries.Where(entry => entry.Item.Event.Label is not null || !Model.NeedsLabels))
        {
            refilled.Add(entry.Item, entry.Time);
        }

        Monitor.WindowEvents = refilled.Count;
        return refilled;
    }

    private void Add(DecodedEvent item, Arrival arrival)
    {
        if (window.Add(item, arrival.Time) is not Outcome.Accepted and var outcome)
        {
            Monitor.Count(outcome);
            return;
        }

        Counted++;
        NewestArrival = arrival.Time > NewestArrival ? arrival.Time : NewestArrival;
        Monitor.Count(Outcome.Accepted, item.Missing);
        Monitor.WindowEvents = window.Count;
    }

    private void Pair(CloudEvent half, Arrival arrival)
    {
        Model.Check(half);
        if (halves.Holds(half))
        {
            Monitor.Count(Outcome.Repeated);
        }
        else if (halves.Pair(half, arrival) is { } earlier)
        {
            Join(half.IsRequest ? arrival : earlier, half.IsRequest ? earlier : arrival, arrival);
        }

        GiveUpOnOldHalves();
    }

    private void Join(Arrival request, Arrival response, Arrival later)
    {
        List<string> faults = [];
        try
        {
            Inference.Join(request.AsCloudEvent()!, response.AsCloudEvent()!, Model.Schema, request.Time, faults.Add)
                .ForEach(item => Add(item, later));
        }
        catch (InputException error)
        {
            faults.Add(error.Message);
        }

        faults.ForEach(_ => Monitor.Count(Outcome.Rejected));
        if (faults.Count > 0)
        {
            string reason = faults.Count == 1 ? faults[0] : $"{faults[0]} Rows rejected in this batch: {faults.Count}.";
            reject(request, reason);
            reject(response, reason);
        }
    }
}
