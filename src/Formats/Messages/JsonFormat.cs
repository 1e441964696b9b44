using StreamCal.Core;
using StreamCal.Formats.Events;
using StreamCal.Formats.Labels;
using StreamCal.Formats.Tables;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Messages;

/// <summary>One JSON object that is an event or a late label, in the usual shape or in the one that 'fields' describes.</summary>
internal sealed class JsonFormat : IMessageFormat
{
    private const string Shape = """Send one object such as {"features":[…],"probabilities":[…]}.""";

    public bool Matches(InputMessage message) => true;

    public string? ModelOf(InputMessage message) => MessageParts.ModelOf(message.Value);

    public DecodeResult Decode(InputMessage message, InputMessage? otherHalf, IMessageSink sink)
    {
        FieldMap fields = sink.Settings.Columns.Fields;
        var parts = MessageParts.Find(message.Value, fields);
        try
        {
            string? version = VersionOf(parts, sink.Model);
            if (!parts.Probabilities.IsEmpty)
            {
                sink.Event(ReadEvent(parts, message, fields, sink.Select(version)));
            }
            else if (IsLabel(parts, fields) && JsonText.Of(parts.Label, "label") is { } label)
            {
                string? id = JsonText.Of(parts.Id, "id");
                sink.Label(LateLabel.Of(id, label, LateLabel.ReadSet(parts.Set), JsonText.Time(parts.Time)), version);
            }
            else
            {
                throw Lacks(FieldMap.Probabilities, fields);
            }

            return DecodeResult.Done;
        }
        catch (Exception error) when (LenientJson.IsSyntaxError(error))
        {
            throw MessageParts.Refusal(message.Value, error);
        }
    }

    /// <summary>The version that a message names, in its own field or after the model's name.</summary>
    public static string? VersionOf(in MessageParts parts, string model)
    {
        string? version = NameIn(parts.Version);
        if (JsonText.Spells(parts.Model, model) || NameIn(parts.Model) is not { } named)
        {
            return version;
        }

        if (!named.StartsWith(model + '@', StringComparison.Ordinal))
        {
            throw new InputException($"The event names the model {Wording.Quote(named)} and was posted to '{model}'. Correct one of them.");
        }

        string suffix = named[(model.Length + 1)..];
        return version is null || version == suffix ? suffix : throw new InputException(
            $"The event names the model {Wording.Quote(named)} and the version {Wording.Quote(version)}. Correct one of them.");
    }

    // A producer may have a field of its own under such a name, with details in it. That names nothing, and is passed over.
    private static string? NameIn(ReadOnlySpan<byte> value)
    {
        value = JsonText.IsObject(value) ? JsonText.Unwrap(value) : value;
        return JsonText.IsNested(value) ? null : JsonText.Of(value, "name");
    }

    private static DecodedEvent ReadEvent(
        in MessageParts parts, InputMessage message, FieldMap fields, (Schema Schema, bool NeedsLabel) version)
    {
        Schema schema = version.Schema;
        if (parts.Features.IsEmpty && schema.Columns.Count > 0)
        {
            throw Lacks(FieldMap.Features, fields);
        }

        var tags = new EventTags(message.Position, JsonText.Of(parts.Id, "id"), JsonText.Time(parts.Time) ?? message.Time);
        if (version.NeedsLabel)
        {
            tags.Label = schema.ClassOf(JsonText.Of(parts.Label, "label") ?? throw new InputException(
                "The message has no 'label', which the supervised method needs. Add it, or use another method."));
        }

        return DecodedEvent.Of(schema, FeatureJson.Read(parts.Features, schema), ProbabilityJson.Read(parts.Probabilities, schema), tags);
    }

    // A prediction that has lost its probabilities may still have a 'label', and that is the model's own guess.
    private static bool IsLabel(in MessageParts parts, FieldMap fields) =>
        parts.Features.IsEmpty || fields.PathOf(FieldMap.Label) is not null;

    private static InputException Lacks(string part, FieldMap fields) => new(fields.PathOf(part) is { } path
        ? $"The message has no {Wording.Quote(path.Text)}, where 'fields' says that the {part} are. Correct that setting."
        : $"The message has no '{part}'. {Shape} For another shape, set 'fields'.");
}
