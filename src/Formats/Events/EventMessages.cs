using System.Buffers;
using System.Text.Json;
using StreamCal.Formats.Tables;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Events;

/// <summary>Writes the rows of an events file as messages for the input topic. It needs no reservoir: the worker judges them.</summary>
internal sealed class EventMessages(EventFile file, string model, bool withLabels)
{
    private readonly ArrayBufferWriter<byte> buffer = new();
    private readonly bool featuresAreListed = file.Roles.ListedFeatures.Length > 0
        && file.Roles.Features.Except(file.Roles.ListedFeatures).All(column => column.Name == "model");

    public IEnumerable<byte[]> Read(int mostBytes, Action<string> reject) => file.Read(
        tags => Write(tags) is var message && message.Length <= mostBytes ? message
            : throw new InputException(
                $"The event makes {message.Length:N0} bytes, past the limit of {mostBytes:N0}. Put columns in 'ignore'."),
        reject);

    private byte[] Write(EventTags tags)
    {
        buffer.ResetWrittenCount();
        using var json = new Utf8JsonWriter(buffer);
        json.WriteStartObject();
        json.WriteString("model", model);
        if (tags.Id is not null)
        {
            json.WriteString("id", tags.Id);
        }

        if (tags.Time is { } time)
        {
            json.WriteString("time", time.UtcDateTime);
        }

        if (withLabels && file.Roles.Label is { } label)
        {
            json.WriteString("label", file.Table[label]);
        }

        ColumnRoles roles = file.Roles;
        Column[] features = featuresAreListed ? roles.ListedFeatures : roles.Features;
        WriteGroup(json, ColumnSettings.Features, features, featuresAreListed, at => WriteCell(json, file.Table[features[at].Index]));
        double[] values = ProbabilityCheck.Cells(file.Table, roles.Probabilities);

        // Only as a check, on a copy: the worker must get the numbers that the file has.
        ProbabilityCheck.OfList([.. values]);
        WriteGroup(
            json, ColumnSettings.Probabilities, roles.Probabilities, roles.ProbabilitiesAreListed, at => json.WriteNumberValue(values[at]));
        json.WriteEndObject();
        json.Flush();
        return buffer.WrittenSpan.ToArray();
    }

    private static void WriteGroup(Utf8JsonWriter json, string name, Column[] columns, bool listed, Action<int> writeValue)
    {
        if (listed)
        {
            json.WriteStartArray(name);
            for (int at = 0; at < columns.Length; at++)
            {
                writeValue(at);
            }

            json.WriteEndArray();
            return;
        }

        json.WriteStartObject(name);
        for (int at = 0; at < columns.Length; at++)
        {
            json.WritePropertyName(columns[at].Name);
            writeValue(at);
        }

        json.WriteEndObject();
    }

    private void WriteCell(Utf8JsonWriter json, ReadOnlySpan<char> cell)
    {
        if (Numbers.TryParse(cell, file.Table.Mark, out double number))
        {
            json.WriteNumberValue(number);
        }
        else
        {
            // Messages use a decimal point, so the worker would take what is doubtful here for a plain number.
            json.WriteStringValue(Numbers.TryParse(cell, DecimalMark.Point, out _) ? throw Numbers.NotANumber(cell) : cell);
        }
    }
}
