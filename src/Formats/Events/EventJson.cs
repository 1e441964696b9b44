using System.Text.Json;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Events;

/// <summary>The message of the input topic. Fields that it does not know are passed over.</summary>
internal static class EventJson
{
    private const string Shape = """Send one object such as {"features":[…],"probabilities":[…]}.""";

    /// <summary>The model that a message names, if any. It reads no further than it must.</summary>
    public static string? ModelOf(ReadOnlyMemory<byte> message)
    {
        try
        {
            Utf8JsonReader json = Open(message);
            while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
            {
                bool isModel = json.ValueTextEquals("model"u8);
                json.Read();
                if (isModel)
                {
                    return JsonValues.Text(ref json, "model");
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

    /// <summary><paramref name="tags"/> holds what stands in where the message has no id or time.</summary>
    public static DecodedEvent Decode(ReadOnlyMemory<byte> message, Schema schema, EventTags tags, bool needsLabel)
    {
        try
        {
            Utf8JsonReader json = Open(message);
            (float[]? features, double[]? probabilities) = (null, null);
            while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
            {
                ReadOnlySpan<byte> field = json.ValueIsEscaped ? System.Text.Encoding.UTF8.GetBytes(json.GetString()!) : json.ValueSpan;
                json.Read();
                if (field.SequenceEqual("features"u8))
                {
                    features = JsonValues.Features(ref json, schema);
                }
                else if (field.SequenceEqual("probabilities"u8))
                {
                    probabilities = JsonValues.Probabilities(ref json, schema);
                }
                else
                {
                    ReadTag(ref json, field, needsLabel ? schema : null, ref tags);
                }
            }

            // Fails on anything after the object, such as a second event.
            json.Read();
            return features is null || probabilities is null
                ? throw new InputException($"The message has no '{(features is null ? "features" : "probabilities")}'. {Shape}")
                : needsLabel && tags.Label is null
                ? throw new InputException("The message has no 'label', which the supervised method needs. Add it, or use another method.")
                : DecodedEvent.Of(schema, features, probabilities, tags);
        }
        catch (Exception error) when (LenientJson.IsSyntaxError(error))
        {
            throw LenientJson.Refusal(error);
        }
    }

    private static Utf8JsonReader Open(ReadOnlyMemory<byte> message)
    {
        var json = new Utf8JsonReader(LenientJson.Mend(message).Span, LenientJson.Options);
        return !message.IsEmpty && json.Read() && json.TokenType == JsonTokenType.StartObject ? json
            : throw new InputException($"The message is {(message.IsEmpty ? "empty" : "not a JSON object")}. {Shape}");
    }

    private static void ReadTag(ref Utf8JsonReader json, ReadOnlySpan<byte> field, Schema? labels, ref EventTags tags)
    {
        if (field.SequenceEqual("id"u8))
        {
            tags.Id = JsonValues.Text(ref json, "id");
        }
        else if (field.SequenceEqual("time"u8))
        {
            tags.Time = JsonValues.Time(ref json) ?? tags.Time;
        }
        else if (labels is not null && field.SequenceEqual("label"u8))
        {
            tags.Label = JsonValues.Text(ref json, "label") is { } label ? labels.ClassOf(label) : null;
        }
        else
        {
            json.Skip();
        }
    }
}
