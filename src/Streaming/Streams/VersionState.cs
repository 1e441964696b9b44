using StreamCal.Contracts;
using StreamCal.Formats.Events;
using StreamCal.Formats.Labels;
using StreamCal.Models.Findings;
using StreamCal.Models.Labels;
using StreamCal.Models.Loading;
using StreamCal.Models.Solving;
using StreamCal.Models.Windows;
using StreamCal.Streaming.Checkpoints;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Streams;

/// <summary>
/// All that an owner keeps of one version of a model, or of a model without versions: its window, its tallies and its last update.
/// Only the polling thread touches it.
/// </summary>
internal sealed class VersionState : IDisposable
{
    private static readonly TimeSpan LabelExpiryInterval = TimeSpan.FromSeconds(1);

    private readonly ILogger log;
    private DiscardTally discards = new();
    private LabelLedger? ledger;
    private DateTimeOffset labelsExpiredAt;
    private bool hasSaidMemoryIsFull;

    public VersionState(Model model, ModelState saved, ModelMonitor monitor, ILogger<VersionState> log)
    {
        Model = model;
        Monitor = monitor;
        Published = saved.Published;
        Window = new ModelWindow(model, saved.Counted, saved.NewestArrival);
        this.log = log;
        Adopt(saved);
    }

    public Model Model { get; private set; }

    public ModelMonitor Monitor { get; }

    public ModelWindow Window { get; }

    public Publication Published { get; private set; }

    /// <summary>The update that model servers are using, by which late labels are judged.</summary>
    public ThresholdUpdate? InForce { get; set; }

    /// <summary>Grows with every change that a checkpoint should hold.</summary>
    public long Changes { get; private set; }

    /// <summary>Grows whenever <see cref="Evidence"/> may give something else.</summary>
    public long EvidenceChanges { get; private set; }

    /// <summary>Grows with each late label that is used.</summary>
    public long LabelsUsed { get; private set; }

    public bool TakesLabels => ledger is not null;

    public StreamEvidence Evidence() => new(discards.Snapshot(), ledger?.Snapshot(), Monitor.Failure);

    public ModelState Save() => new(Model.Schema.Fingerprint, Window.Counted, Published, Window.NewestArrival, [], Window.Snapshot(), [])
    {
        Extension = new StateExtension([], Model.Signature, discards.ToBytes()),
        LabelParts = ledger?.Save() ?? [],
    };

    public void Record(Publication publication)
    {
        Published = publication;
        Changes++;
    }

    public void Switch(Model reloaded)
    {
        ModelState before = Save();
        Model = reloaded;
        Monitor.Model = reloaded;
        Adopt(before);
        NoteChange();
    }

    public Outcome Add(DecodedEvent item, DateTimeOffset arrival)
    {
        Outcome outcome = Window.Add(item, arrival);
        Count(outcome, outcome == Outcome.Accepted ? item.Missing : 0);
        Monitor.WindowEvents = Window.Count;
        if (outcome == Outcome.Accepted && ledger is not null)
        {
            Remember(ledger, item, arrival);
        }

        return outcome;
    }

    public void Count(Outcome outcome, int missingFeatures = 0)
    {
        Monitor.Counters.CountEvent(outcome, missingFeatures);
        Tally(outcome);
    }

    /// <summary>Notes an outcome that the metrics count elsewhere.</summary>
    public void Tally(Outcome outcome)
    {
        discards.Count(outcome);
        NoteChange();
    }

    /// <summary>Notes that an event named a version which has no folder.</summary>
    public void SawVersion(string version) => discards.SawVersion(version);

    public bool Knows(string id) => ledger?.Knows(id) == true;

    /// <exception cref="Formats.InputException">The label names an unknown class.</exception>
    public LabelOutcome Take(LateLabel label, DateTimeOffset arrival)
    {
        ExpireLabels(ledger!, arrival);
        LabelOutcome outcome = ledger!.Take(label, arrival);
        LabelsUsed += outcome == LabelOutcome.Matched ? 1 : 0;
        NoteChange();
        return outcome;
    }

    public void Dispose() => Monitor.Dispose();

    private void NoteChange()
    {
        Changes++;
        EvidenceChanges++;
    }

    private void Remember(LabelLedger labels, DecodedEvent item, DateTimeOffset arrival)
    {
        ExpireLabels(labels, arrival);
        if (labels.Remember(item, arrival, InForce))
        {
            LabelsUsed++;
            Monitor.Counters.CountLabel(LabelOutcome.MatchedLater);
        }

        if (!hasSaidMemoryIsFull && labels.RememberedShare < 1)
        {
            hasSaidMemoryIsFull = true;
            log.LabelMemoryFull(Model.Name);
        }
    }

    /// <summary>It goes by the messages' time and not the clock, so that a backlog is joined as it would have been when fresh.</summary>
    private void ExpireLabels(LabelLedger labels, DateTimeOffset now)
    {
        if (now - labelsExpiredAt >= LabelExpiryInterval)
        {
            labelsExpiredAt = now;
            labels.Expire(now);
        }
    }

    /// <summary>Takes over as much of a saved state as still means something for the present reservoir.</summary>
    private void Adopt(ModelState saved)
    {
        try
        {
            saved = FillWindow(saved);
            StartTallies(saved);
        }
        catch (Exception error)
        {
            // Whatever one model's state causes must not stop this worker, and then each that takes over from it.
            log.TalliesLost(Model.Name, error.Message);
            StartTallies(ModelState.Empty);
        }

        Monitor.WindowEvents = Window.Count;
    }

    /// <summary>Returns the state that is left to take over.</summary>
    private ModelState FillWindow(ModelState saved)
    {
        Window.Refill(Model, []);
        if (ReasonToStartAfresh(saved) is not { } reason)
        {
            Window.Refill(Model, saved.Entries);
            return saved;
        }

        if (saved.Entries.Length > 0)
        {
            log.WindowCleared(Model.Name, reason);
        }

        return ModelState.Empty;
    }

    private string? ReasonToStartAfresh(ModelState saved)
    {
        if (saved.Fingerprint != Model.Schema.Fingerprint)
        {
            return "The new reservoir has other features or classes.";
        }

        return saved.Extension?.Signature?.IsSameModelAs(Model.Reservoir) == false
            ? "The new reservoir is another model's, so the old probabilities say nothing about it."
            : null;
    }

    private void StartTallies(ModelState saved)
    {
        discards = saved.Extension is { Discards: [_, ..] bytes } ? DiscardTally.FromBytes(bytes, Model.Window) : new(Model.Window);
        ledger = Model.Settings.LabelWait is null ? null : new LabelLedger(Model);
        ledger?.Restore(saved.LabelParts);
    }
}
