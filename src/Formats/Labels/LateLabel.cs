using System.Buffers;
using System.Text.Json;
using StreamCal.Core;
using StreamCal.Formats.Events;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Labels;

/// <summary>The true class of an earlier event. Classes are as they were written; <see cref="Schema.ClassOf"/> finds them.</summary>
/// <param name="Id">The event's id.</param>
/// <param name="Label">Its true class.</param>
/// <param name="Set">The prediction set that was served for it, if the sender kept that.</param>
/// <param name="Time">When the label became known, if the sender said.</param>
internal sealed record LateLabel(string Id, string Label, IReadOnlyList<string>? Set, DateTimeOffset? Time)
{
    public static LateLabel Of(string? id, string? label, IReadOnlyList<string>? set, DateTimeOffset? time)
    {
        DecodedEvent.CheckId(id);
        return new(
            id ?? throw new InputException(
                "There is a 'label' with no 'id' and no 'probabilities'. Give a late label its event's id, or an event its probabilities."),
            label ?? throw new InputException("The label is missing. Fill it in, or drop the row."),
            set,
            time);
    }

    /// <summary>Reads a JSON list of classes. Null if there is no JSON.</summary>
    public static IReadOnlyList<string>? ReadSet(ReadOnlySpan<byte> value)
    {
        if (value.IsEmpty)
        {
            return null;
        }

        const string Cure = """Give the classes that were served, such as ["a","b"].""";
        Utf8JsonReader json = JsonText.Open(value);
        if (json.TokenType != JsonTokenType.StartArray)
        {
            throw new InputException($"'set' is not a list. {Cure}");
        }

        List<string> classes = [];
        while (json.Read() && json.TokenType != JsonTokenType.EndArray)
        {
            classes.Add(JsonText.Of(ref json, "set") ?? throw new InputException($"'set' has an empty item. {Cure}"));
            if (classes.Count > Limits.Classes)
            {
                throw new InputException($"'set' is past the limit of {Limits.Classes} classes. {Cure}");
            }
        }

        return classes;
    }

    /// <summary>The label as a message for the input topic.</summary>
    public byte[] ToMessage(string model)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(buffer);
        json.WriteStartObject();
        json.WriteString("model", model);
        json.WriteString("id", Id);
        json.WriteString("label", Label);
        if (Time is { } time)
        {
            json.WriteString("time", time.UtcDateTime);
        }

        if (Set is not null)
        {
            json.WriteStartArray("set");
            foreach (string name in Set)
            {
                json.WriteStringValue(name);
            }

            json.WriteEndArray();
        }

        json.WriteEndObject();
        json.Flush();
        return buffer.WrittenSpan.ToArray();
    }
}
