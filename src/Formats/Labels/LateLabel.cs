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

        if (!JsonText.IsList(value))
        {
            throw NotASet();
        }

        List<string> classes = [];
        var items = new JsonItems(value);
        while (items.MoveNext())
        {
            classes.Add(JsonText.Of(items.Value, "set") ?? throw NotASet());
            if (classes.Count > Limits.Classes)
            {
                throw NotASet();
            }
        }

        return classes;
    }

    public static InputException NotASet() =>
        new($"""'set' is not a list of up to {Limits.Classes} classes. Give those that were served, such as ["a","b"].""");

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
