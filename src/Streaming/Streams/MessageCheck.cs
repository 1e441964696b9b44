using StreamCal.Formats.Events;
using StreamCal.Formats.Labels;
using StreamCal.Formats.Messages;
using StreamCal.Formats.Settings;
using StreamCal.Models.Loading;
using StreamCal.Streaming.Catalogues;
using StreamCal.Streaming.Ingest;

namespace StreamCal.Streaming.Streams;

/// <summary>Decodes a message as its owner will, and keeps nothing, so that its sender can be told at once what is wrong with it.</summary>
internal sealed class MessageCheck : IMessageSink
{
    private readonly ModelVersions model;
    private readonly string? addressedVersion;
    private string? rowProblem;

    private MessageCheck(ModelVersions model, Arrival arrival)
    {
        this.model = model;
        addressedVersion = Addressing.VersionOf(arrival, model.Name);
    }

    public string Model => model.Name;

    public ModelSettings Settings => model.Settings;

    /// <summary>Why the message will be rejected, or null if nothing is known against it.</summary>
    public static string? ProblemOf(Arrival arrival, ModelVersions model)
    {
        try
        {
            var check = new MessageCheck(model, arrival);
            MessageDecoder.Decode(arrival.ToInput(), otherHalf: null, check);
            return check.rowProblem;
        }
        catch (Exception error)
        {
            return Rejections.ReasonFor(error);
        }
    }

    /// <summary>The same, for a message that must be a late label.</summary>
    public static string? ProblemOfLabel(Arrival arrival, ModelVersions model)
    {
        try
        {
            var parts = MessageParts.Find(arrival.Value, model.Settings.Columns.Fields);
            return parts.Label.IsEmpty || !parts.Probabilities.IsEmpty
                ? """This is no label. Send an object such as {"id":"e1","label":"left"}."""
                : ProblemOf(arrival, model);
        }
        catch (Exception error)
        {
            return Rejections.ReasonFor(error);
        }
    }

    public (Schema Schema, bool NeedsLabel) Select(string? version)
    {
        Model picked = model.Pick(model.Agreed(addressedVersion, version));
        return (picked.Schema, picked.NeedsLabels);
    }

    public void Event(DecodedEvent item)
    {
    }

    public void Label(LateLabel label, string? version) => LabelRules.Candidates(model, label, model.Agreed(addressedVersion, version));

    public void RejectRow(string reason) => rowProblem ??= reason;
}
