using System.Text;
using System.Text.Json;
using StreamCal.Formats.Tables;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Messages;

/// <summary>
/// The JSON of each part of a message, not yet read: which reservoir it is read against depends on a version that may come last.
/// A part that is absent or null is empty.
/// </summary>
internal ref struct MessageParts
{
    public ReadOnlySpan<byte> Model, Version, Id, Time, Features, Probabilities, Label, Set, Segment;

    /// <summary>A message that has none of the paths in <paramref name="fields"/> is taken to be in the usual shape.</summary>
    public static MessageParts Find(ReadOnlyMemory<byte> message, FieldMap fields)
    {
        ReadOnlySpan<byte> text = LenientJson.Mend(message).Span;
        try
        {
            MessageParts parts = FindByName(text);
            return fields.IsEmpty ? parts : parts.Remap(text, fields);
        }
        catch (Exception error) when (LenientJson.IsSyntaxError(error))
        {
            throw LenientJson.Refusal(error);
        }
    }

    /// <summary>The model that a message names, if any. It reads no further than it must.</summary>
    public static string? ModelOf(ReadOnlyMemory<byte> message)
    {
        try
        {
            Utf8JsonReader json = Open(LenientJson.Mend(message).Span);
            while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
            {
                bool isModel = json.ValueTextEquals("model"u8);
                json.Read();
                if (isModel)
                {
                    return JsonText.Of(ref json, "model");
                }

                json.Skip();
            }

            return null;
        }
        catch (Exception error) when (LenientJson.IsSyntaxError(error))
        {
            throw LenientJson.Refusal(error);
        }
    }

    private static Utf8JsonReader Open(ReadOnlySpan<byte> text)
    {
        var json = new Utf8JsonReader(text, LenientJson.Options);
        if (text.IsEmpty || !json.Read() || json.TokenType != JsonTokenType.StartObject)
        {
            throw new InputException($"The message is {(text.IsEmpty ? "empty" : "not a JSON object")}. "
                + """Send one object such as {"features":[…],"probabilities":[…]}.""");
        }

        return json;
    }

    private static MessageParts FindByName(ReadOnlySpan<byte> text)
    {
        MessageParts parts = default;
        Utf8JsonReader json = Open(text);
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            ReadOnlySpan<byte> name = json.ValueIsEscaped ? Encoding.UTF8.GetBytes(json.GetString()!) : json.ValueSpan;
            json.Read();
            parts.Keep(name, JsonText.Take(ref json, text));
        }

        // Fails on anything after the object, such as a second event.
        json.Read();
        return parts;
    }

    private readonly MessageParts Remap(ReadOnlySpan<byte> text, FieldMap fields)
    {
        // In a team's own shape, "model" is their word and need not be a folder's name.
        MessageParts mapped = this with { Model = default };
        bool hasAny = false;
        foreach (MappedField field in fields.All)
        {
            ReadOnlySpan<byte> value = field.Path.Find(text);
            mapped.Keep(field.Utf8Part, value);
            hasAny |= !value.IsEmpty && !field.Path.IsRoot && field.Path.Text != field.Part;
        }

        bool isUsualShape = !hasAny && (!Features.IsEmpty || Probabilities.IsEmpty || !fields.HasRootPath);
        return isUsualShape ? this : mapped;
    }

    private void Keep(scoped ReadOnlySpan<byte> name, ReadOnlySpan<byte> value)
    {
        if (name.SequenceEqual("features"u8))
        {
            Features = value;
        }
        else if (name.SequenceEqual("probabilities"u8))
        {
            Probabilities = value;
        }
        else if (name.SequenceEqual("model"u8))
        {
            Model = value;
        }
        else if (name.SequenceEqual("id"u8))
        {
            Id = value;
        }
        else if (name.SequenceEqual("time"u8))
        {
            Time = value;
        }
        else if (name.SequenceEqual("version"u8))
        {
            Version = value;
        }
        else if (name.SequenceEqual("label"u8))
        {
            Label = value;
        }
        else if (name.SequenceEqual("set"u8))
        {
            Set = value;
        }
        else if (name.SequenceEqual("segment"u8))
        {
            Segment = value;
        }
    }
}
