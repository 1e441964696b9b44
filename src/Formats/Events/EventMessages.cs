using System.Buffers;
using System.Text.Json;
using StreamCal.Formats.Tables;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Events;

/// <summary>Writes the rows of an events file as messages for the input topic. It needs no reservoir: the worker judges them.</summary>
internal sealed class EventMessages
{
    private readonly EventFile file;
    private readonly Table table;
    private readonly string model;
    private readonly bool withLabels;
    private readonly ProbabilityCells probabilities;
    private readonly ArrayBufferWriter<byte> buffer = new();

    public EventMessages(EventFile file, string model, bool withLabels)
    {
        this.file = file;
        this.model = model;
        this.withLabels = withLabels;
        table = file.Table;
        file.RequireProbabilities(() => file.Settings.Classes.Count > 0
            ? ClassNames.Sets(file.Roles.Features, new NameIndex(file.Settings.Classes))
            : ClassNames.AffixedSets(file.Roles.Features));
        probabilities = new ProbabilityCells(table, file.Roles);
    }

    public IEnumerable<byte[]> Read(int maxBytes, Action<string> reject) => file.Read(
        tags => Write(tags) is var message && message.Length <= maxBytes ? message
            : throw new InputException(
                $"The event makes {message.Length:N0} bytes, past the limit of {maxBytes:N0}. Put columns in 'ignore'."),
        reject);

    private static bool IsEnvelope(Column column) => column.Name is "model" or FieldMap.Version or "set" or "segment";

    private byte[] Write(EventTags tags)
    {
        buffer.ResetWrittenCount();
        using var json = new Utf8JsonWriter(buffer, LenientJson.WriterOptions);
        json.WriteStartObject();
        json.WriteString("model", model);
        if (tags.Id is not null)
        {
            json.WriteString(FieldMap.Id, tags.Id);
        }

        if (tags.Time is { } time)
        {
            json.WriteString(FieldMap.Time, time.UtcDateTime);
        }

        if (withLabels && file.Roles.Label is { } label)
        {
            json.WriteString(FieldMap.Label, table[label]);
        }

        WriteFeatures(json);
        json.WritePropertyName(FieldMap.Probabilities);
        WriteProbabilities(json);
        json.WriteEndObject();
        json.Flush();
        return buffer.WrittenSpan.ToArray();
    }

    private void WriteFeatures(Utf8JsonWriter json)
    {
        IReadOnlyList<Column> columns = file.Roles.Features;
        bool isOfMessages = columns.Any(column => column.Name == JsonTree.Root || ColumnRoles.IsListedFeature(column));
        if (isOfMessages || file.Settings.Fields.PathOf(FieldMap.Version) is not null)
        {
            WriteVersion(json, columns);
            columns = [.. columns.Where(column => !IsEnvelope(column))];
        }

        json.WritePropertyName(FieldMap.Features);
        if (columns is [{ Name: JsonTree.Root } only] && !JsonText.IsObject(table.Nested(only.Index)))
        {
            WriteCell(json, only.Index);
        }
        else if (columns.Count > 0 && columns.All(ColumnRoles.IsListedFeature))
        {
            json.WriteStartArray();
            foreach (Column column in columns)
            {
                WriteCell(json, column.Index);
            }

            json.WriteEndArray();
        }
        else
        {
            WriteNamedFeatures(json, columns, isAlone: columns is [{ Name: JsonTree.Root }]);
        }
    }

    private void WriteVersion(Utf8JsonWriter json, IReadOnlyList<Column> columns)
    {
        foreach (Column column in columns.Where(column => column.Name == FieldMap.Version && !table[column.Index].IsEmpty))
        {
            json.WriteString(FieldMap.Version, table[column.Index]);
        }
    }

    private void WriteNamedFeatures(Utf8JsonWriter json, IReadOnlyList<Column> columns, bool isAlone)
    {
        if (isAlone && JsonText.IsList(SparkVector.Expand(table.Nested(columns[0].Index))))
        {
            WriteCell(json, columns[0].Index);
            return;
        }

        json.WriteStartObject();
        foreach (Column column in columns.Where(column => table.Has(column.Index)))
        {
            if (column.Name == JsonTree.Root && JsonText.IsObject(SparkVector.Expand(table.Nested(column.Index))))
            {
                WriteFields(json, table.Nested(column.Index));
            }
            else
            {
                json.WritePropertyName(column.Name);
                WriteCell(json, column.Index);
            }
        }

        json.WriteEndObject();
    }

    /// <summary>Leaves out what 'ignore' names, which may be what a user must not send.</summary>
    private void WriteFields(Utf8JsonWriter json, ReadOnlySpan<byte> features)
    {
        var fields = new JsonItems(features);
        while (fields.MoveNext())
        {
            if (!fields.Value.IsEmpty && file.Roles.IsFeature(fields.Name!))
            {
                json.WritePropertyName(fields.Name!);
                json.WriteRawValue(fields.Value, skipInputValidation: true);
            }
        }
    }

    private void WriteCell(Utf8JsonWriter json, int column)
    {
        if (table.Nested(column) is { IsEmpty: false } nested)
        {
            json.WriteRawValue(nested, skipInputValidation: true);
            return;
        }

        ReadOnlySpan<char> cell = table[column];
        if (Numbers.TryParse(cell, table.Mark, out double number))
        {
            json.WriteNumberValue(number);
        }
        else
        {
            // Messages use a decimal point, so the worker would take what is doubtful here for another number.
            bool isDoubtful = table.Mark != DecimalMark.Point && Numbers.CouldHaveEitherMark(cell);
            json.WriteStringValue(isDoubtful ? throw Numbers.NotANumber(cell) : cell);
        }
    }

    private void WriteProbabilities(Utf8JsonWriter json)
    {
        GivenProbabilities given = file.Roles.PackedProbabilities is null ? ReadColumns() : probabilities.ReadPacked();
        if (given.Names is null)
        {
            // Only as a check, on a copy: the worker must get the numbers that the file has.
            ProbabilityCheck.OfList([.. given.Values]);
            json.WriteStartArray();
            Array.ForEach(given.Values, json.WriteNumberValue);
            json.WriteEndArray();
            return;
        }

        json.WriteStartObject();
        for (int at = 0; at < given.Values.Length; at++)
        {
            if (double.IsNaN(given.Values[at]))
            {
                json.WriteString(given.Names[at], given.Texts?[at]);
            }
            else
            {
                json.WriteNumber(given.Names[at], given.Values[at]);
            }
        }

        json.WriteEndObject();
    }

    private GivenProbabilities ReadColumns()
    {
        probabilities.CheckColumns();
        string[]? names = file.Roles.ProbabilitiesAreListed ? null : Array.ConvertAll(file.Roles.Probabilities, column => column.Name);
        return new(probabilities.ReadColumns(), names);
    }
}
