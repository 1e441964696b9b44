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

    private bool hasOtherFields;

    /// <summary>A message that has none of the paths in <paramref name="fields"/> is taken to be in the usual shape.</summary>
    public static MessageParts Find(ReadOnlyMemory<byte> message, FieldMap fields)
    {
        ReadOnlySpan<byte> text = LenientJson.Normalize(message).Span;
        try
        {
            MessageParts parts = FindByName(text);
            return fields.IsEmpty ? parts : parts.Remap(text, fields);
        }
        catch (Exception error) when (LenientJson.IsSyntaxError(error))
        {
            throw Refusal(message, error);
        }
    }

    /// <summary>
    /// A reader of one part counts bytes from that part's start, so the whole message is read again to say where it breaks.
    /// </summary>
    public static InputException Refusal(ReadOnlyMemory<byte> message, Exception syntaxError) =>
        LenientJson.FaultOf(LenientJson.Normalize(message).Span) ?? LenientJson.Refusal(syntaxError);

    /// <summary>The model that a message names, if any. It reads no further than it must.</summary>
    public static string? ModelOf(ReadOnlyMemory<byte> message)
    {
        try
        {
            ReadOnlySpan<byte> text = LenientJson.Normalize(message).Span;
            Utf8JsonReader json = Open(text);
            while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
            {
                bool isModel = json.ValueTextEquals("model"u8);
                json.Read();
                if (isModel)
                {
                    return JsonText.Of(JsonText.Take(ref json, text), "model");
                }

                TakeValue(ref json, ref text);
            }

            return null;
        }
        catch (Exception error) when (LenientJson.IsSyntaxError(error))
        {
            throw Refusal(message, error);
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
            bool isReadLater = name.SequenceEqual("features"u8) || name.SequenceEqual("probabilities"u8);
            parts.Keep(name, isReadLater ? TakeValue(ref json, ref text) : JsonText.Take(ref json, text));
        }

        // Fails on anything after the object, such as a second event.
        json.Read();
        return parts;
    }

    /// <summary>
    /// Takes the value that the reader stands on. Most of a message is one flat list or object, whose end can be found without
    /// reading its items. A new reader then goes on from that end, and <paramref name="text"/> becomes what it reads.
    /// </summary>
    private static ReadOnlySpan<byte> TakeValue(scoped ref Utf8JsonReader json, scoped ref ReadOnlySpan<byte> text)
    {
        ReadOnlySpan<byte> rest = text[(int)json.TokenStartIndex..];
        int length = JsonText.IsNested(rest) ? FlatJson.LengthOf(rest) : 0;
        if (length == 0)
        {
            return JsonText.Take(ref json, text);
        }

        text = rest[(length - 1)..];
        json = new Utf8JsonReader(text, isFinalBlock: true, json.CurrentState);
        json.Read();
        return rest[..length];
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

        // A path to the whole message, or to nothing, fits every message and so says nothing of its shape.
        bool isFlatOwnShape = fields.HasRootPath && Features.IsEmpty && hasOtherFields;
        bool isUsualShape = !hasAny && !isFlatOwnShape && !fields.OnlyHidesParts;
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
        else
        {
            hasOtherFields = true;
        }
    }
}
