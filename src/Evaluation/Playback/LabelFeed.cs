using StreamCal.Contracts;
using StreamCal.Formats.Events;
using StreamCal.Formats.Labels;
using StreamCal.Models.Labels;
using StreamCal.Models.Loading;

namespace StreamCal.Evaluation.Playback;

/// <summary>Gives a file's labels to a ledger, each when the events have reached its time. Those without a time come last.</summary>
internal sealed class LabelFeed(Model model, IEnumerable<LateLabel> labels)
{
    private readonly LabelLedger ledger = new(model);
    private readonly Queue<LateLabel> due = new(labels.OrderBy(label => label.Time ?? DateTimeOffset.MaxValue));
    private DateTimeOffset? now;

    public long Used => ledger.Counted;

    public long Unmatched { get; private set; }

    public long Repeated { get; private set; }

    public double RememberedShare => ledger.RememberedShare;

    public LabelEvidence Snapshot()
    {
        ledger.Expire(now ?? default);
        return ledger.Snapshot();
    }

    public void Follow(DecodedEvent item, DateTimeOffset? arrival, ThresholdUpdate? inForce)
    {
        now = arrival;
        bool labelCameFirst = ledger.Remember(item, now ?? default, inForce);
        Unmatched -= labelCameFirst ? 1 : 0;
        while (due.TryPeek(out LateLabel? next) && next.Time <= now)
        {
            Take(due.Dequeue());
        }
    }

    /// <summary>Takes the labels that became known after the last event.</summary>
    public void Finish()
    {
        while (due.TryDequeue(out LateLabel? label))
        {
            Take(label);
        }
    }

    private void Take(LateLabel label)
    {
        // Events without times have no age, so no label is too late for them.
        DateTimeOffset arrival = now is null ? default : label.Time ?? now.Value;
        LabelOutcome outcome = ledger.Take(label, arrival);
        Unmatched += outcome == LabelOutcome.Unmatched ? 1 : 0;
        Repeated += outcome == LabelOutcome.Repeated ? 1 : 0;
    }
}
