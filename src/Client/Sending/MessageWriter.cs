using System.Buffers;
using System.Globalization;
using System.Text.Json;

namespace StreamCal.Client.Sending;

/// <summary>Writes one model's messages for the input topic.</summary>
/// <param name="name">The model's name, or <c>name@version</c>.</param>
/// <param name="classes">In the order of the caller's probabilities.</param>
internal sealed class MessageWriter(string name, string[] classes)
{
    private readonly string model = name.Split('@', 2)[0];
    private readonly string? version = name.Split('@', 2).ElementAtOrDefault(1);

    public byte[] Event(double[] features, double[] probabilities, string? id, DateTimeOffset time) =>
        Event(json => WriteList(json, features), probabilities, id, time);

    public byte[] Event(IReadOnlyDictionary<string, object?> features, double[] probabilities, string? id, DateTimeOffset time) =>
        Event(json => WriteNamed(json, features), probabilities, id, time);

    public byte[] Label(string id, string label, string[]? set) => Message(json =>
    {
        json.WriteString("id", id);
        json.WriteString("label", label);

        // Without a version, a label finds its event whichever version served it. A set belongs to this version.
        if (set is not null)
        {
            WriteVersion(json);
            json.WriteStartArray("set");
            Array.ForEach(set, json.WriteStringValue);
            json.WriteEndArray();
        }
    });

    private static void WriteList(Utf8JsonWriter json, double[] features)
    {
        json.WriteStartArray();
        Array.ForEach(features, value => WriteNumber(json, value));
        json.WriteEndArray();
    }

    private static void WriteNamed(Utf8JsonWriter json, IReadOnlyDictionary<string, object?> features)
    {
        json.WriteStartObject();
        foreach ((string feature, object? value) in features)
        {
            json.WritePropertyName(feature);
            if (value is IConvertible number and not (string or char or Enum or DateTime or DBNull))
            {
                WriteNumber(json, number.ToDouble(CultureInfo.InvariantCulture));
            }
            else
            {
                json.WriteStringValue(value is null ? null : Convert.ToString(value, CultureInfo.InvariantCulture));
            }
        }

        json.WriteEndObject();
    }

    // JSON has no NaN or infinity. As a string, the first counts as missing and the second gets the event rejected with its reason.
    private static void WriteNumber(Utf8JsonWriter json, double value)
    {
        if (double.IsFinite(value))
        {
            json.WriteNumberValue(value);
        }
        else
        {
            json.WriteStringValue(value.ToString(CultureInfo.InvariantCulture));
        }
    }

    private byte[] Event(Action<Utf8JsonWriter> writeFeatures, double[] probabilities, string? id, DateTimeOffset time) => Message(json =>
    {
        WriteVersion(json);
        json.WriteString("id", id);
        json.WriteString("time", time.UtcDateTime);
        json.WritePropertyName("features");
        writeFeatures(json);
        json.WriteStartObject("probabilities");
        for (int label = 0; label < classes.Length; label++)
        {
            json.WriteNumber(classes[label], probabilities[label]);
        }

        json.WriteEndObject();
    });

    private byte[] Message(Action<Utf8JsonWriter> writeFields)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            json.WriteString("model", model);
            writeFields(json);
            json.WriteEndObject();
        }

        return buffer.WrittenSpan.ToArray();
    }

    private void WriteVersion(Utf8JsonWriter json)
    {
        if (version is not null)
        {
            json.WriteString("version", version);
        }
    }
}
