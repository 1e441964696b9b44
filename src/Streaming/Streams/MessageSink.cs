using StreamCal.Formats;
using StreamCal.Formats.Events;
using StreamCal.Formats.Labels;
using StreamCal.Formats.Messages;
using StreamCal.Formats.Settings;
using StreamCal.Models.Labels;
using StreamCal.Models.Loading;
using StreamCal.Models.Windows;
using StreamCal.Streaming.Ingest;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Streams;

/// <summary>Takes what the decoder finds in one message after another, and hands it to the right version of the model.</summary>
internal sealed class MessageSink(VersionSet versions, DropLog drops) : IMessageSink
{
    private Arrival? arrival;
    private VersionState? selected;
    private bool isLabel;
    private bool hasUnknownVersion;
    private string? firstRejectedRow;
    private int rejectedRows;

    public string Model => versions.Model.Name;

    public ModelSettings Settings => versions.Model.Settings;

    /// <summary>Why rows of the message were rejected, or null if none was.</summary>
    public string? RowProblem => rejectedRows > 1 ? $"{firstRejectedRow} Rows rejected in this batch: {rejectedRows}." : firstRejectedRow;

    public void Begin(Arrival message)
    {
        arrival = message;
        selected = null;
        isLabel = false;
        hasUnknownVersion = false;
        firstRejectedRow = null;
        rejectedRows = 0;
    }

    public (Schema Schema, bool NeedsLabel) Select(string? version)
    {
        version = Agreed(version);
        hasUnknownVersion = version is not null && versions.Model.Find(version) is null;
        Model model = versions.Model.Pick(version);
        selected = versions.Of(model);
        if (hasUnknownVersion)
        {
            selected.SawVersion(version!);
        }

        return (model.Schema, model.NeedsLabels);
    }

    public void Event(DecodedEvent item)
    {
        Outcome outcome = selected!.Add(item, arrival!.Time);
        if (outcome != Outcome.Accepted)
        {
            drops.Event(selected.Model.Name, arrival, outcome);
        }
    }

    public void RejectRow(string reason)
    {
        firstRejectedRow ??= reason;
        rejectedRows++;
        selected!.Count(Outcome.Rejected);
    }

    public void Label(LateLabel label, string? version)
    {
        isLabel = true;
        VersionState[] candidates = [.. LabelRules.Candidates(versions.Model, label, Agreed(version)).Select(versions.Of)];
        VersionState[] knowing = Array.FindAll(candidates, each => each.Knows(label.Id));
        if (knowing.Length > 0 || candidates.Length == 1)
        {
            Array.ForEach(knowing.Length > 0 ? knowing : candidates, each => Count(each.Monitor.Counters, each.Take(label, arrival!.Time)));
        }
        else if (label.Set is null)
        {
            // Each version holds the label for its event, which only one of them will get.
            LabelOutcome[] outcomes = Array.ConvertAll(candidates, each => each.Take(label, arrival!.Time));
            Count(versions.Counters, outcomes[0]);
        }
        else
        {
            VersionState usual = Array.Find(candidates, each => each.Model == versions.Model.Default)
                ?? throw new InputException(
                    "No version remembers the label's event. Name the one that served its set in a 'version' field.");
            Count(usual.Monitor.Counters, usual.Take(label, arrival!.Time));
        }
    }

    /// <summary>Counts the rejection of the whole message against whichever versions may have lost an event by it.</summary>
    public void CountRejection()
    {
        if (isLabel)
        {
            versions.Counters.CountRejectedLabel();
        }
        else if (selected is not null)
        {
            selected.Count(Outcome.Rejected);
        }
        else
        {
            versions.Counters.CountEvent(Outcome.Rejected);
            foreach (VersionState version in hasUnknownVersion ? [] : versions.All)
            {
                version.Tally(Outcome.Rejected);
            }
        }
    }

    private string? Agreed(string? named) => versions.Model.Agreed(Addressing.VersionOf(arrival!, Model), named);

    private void Count(IModelCounters counters, LabelOutcome outcome)
    {
        counters.CountLabel(outcome);
        drops.Label(Model, arrival!, outcome);
    }
}
