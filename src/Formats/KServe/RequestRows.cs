using System.Text.Json;
using StreamCal.Core;
using StreamCal.Formats.Events;

namespace StreamCal.Formats.KServe;

/// <summary>Splits a request into the features of each row, as KServe's own servers do.</summary>
internal static class RequestRows
{
    public static Rows Of(InferenceBody body, InferenceBody response, Schema schema) => body.Tensors switch
    {
        // With no features to tell a data frame by, the response says what a row is.
        null when schema.Columns.Count == 0 && body.Items.Length == response.Items.Length => Rows.Of(body.Items),
        null => Rows.Concat(Array.ConvertAll(body.Items, instance => OfInstance(instance, schema))),
        [{ Dimensions: < 2 } only] when only.Values.Length == schema.Columns.Count => (only with { RowCount = 1 }).AsRows(),
        [var only] when only.Width == schema.Columns.Count || !schema.Nested.Contains(only.Name) => only.AsRows(),
        var columns => Tensor.AsColumns(columns),
    };

    /// <summary>Refuses a request that no response could make usable.</summary>
    public static void Check(InferenceBody body)
    {
        if (body.Tensors is { } tensors && tensors.Any(tensor => tensor.RowCount != tensors[0].RowCount))
        {
            throw new InputException("The request's inputs are not one column each. Send one matrix, or one input for each feature.");
        }
    }

    /// <summary>
    /// An instance is one row, or a data frame in any form that pandas takes: records, lists by column, or maps by column.
    /// </summary>
    private static Rows OfInstance(JsonElement instance, Schema schema)
    {
        if (instance.ValueKind == JsonValueKind.Array && instance.GetArrayLength() > 0 && instance[0].ValueKind == JsonValueKind.Object)
        {
            return Rows.Of([.. instance.EnumerateArray()]);
        }

        JsonProperty[] columns = instance.ValueKind == JsonValueKind.Object ? [.. instance.EnumerateObject()] : [];
        int first = Array.FindIndex(columns, column => IsColumnOfRows(column, schema));
        if (first < 0)
        {
            return Rows.Of([instance]);
        }

        // Only the reservoir's columns are copied into each row, so a row is no larger than an event.
        JsonElement sample = columns[first].Value;
        string[]? index = sample.ValueKind == JsonValueKind.Object ? [.. sample.EnumerateObject().Select(cell => cell.Name)] : null;
        int count = index?.Length ?? sample.GetArrayLength();
        return Rows.OfColumns(count, columns
            .Where(column => schema.Columns.Contains(column.Name) || schema.Nested.Contains(column.Name))
            .DistinctBy(column => schema.Columns.Find(column.Name) is var at and >= 0 ? schema.Columns.Names[at] : column.Name)
            .Select(column => (column.Name, CellsOf(column, count, index))));
    }

    /// <summary>Whether it has a list or map where one row has a single value. An embedding is a list in one row already.</summary>
    private static bool IsColumnOfRows(JsonProperty column, Schema schema)
    {
        JsonElement value = column.Value;
        bool isListOfLists =
            value.ValueKind == JsonValueKind.Array && value.GetArrayLength() > 0 && value[0].ValueKind == JsonValueKind.Array;
        return schema.Nested.Contains(column.Name) ? isListOfLists && schema.Nested.ListOf(column.Name) is not null
            : value.ValueKind is JsonValueKind.Array or JsonValueKind.Object
                && (schema.Columns.Contains(column.Name) || schema.Columns.Count == 0);
    }

    private static Func<int, byte[]?> CellsOf(JsonProperty column, int count, string[]? index)
    {
        const int MaxRepeatedBytes = 1_000;
        JsonElement value = column.Value;
        if (value.ValueKind == JsonValueKind.Object && index is not null)
        {
            var cellOfKey = value.EnumerateObject().DistinctBy(cell => cell.Name).ToDictionary(cell => cell.Name, cell => cell.Value);
            return row => cellOfKey.TryGetValue(index[row], out JsonElement cell) ? Rows.Json(cell) : null;
        }

        if (value.ValueKind == JsonValueKind.Array && value.GetArrayLength() == count)
        {
            JsonElement[] cells = [.. value.EnumerateArray()];
            return row => Rows.Json(cells[row]);
        }

        // As in pandas, a single value stands for every row.
        byte[] repeated = Rows.Json(value);
        bool isSingle = value.ValueKind is not (JsonValueKind.Array or JsonValueKind.Object) && repeated.Length <= MaxRepeatedBytes;
        return isSingle ? _ => repeated : throw new InputException(
            $"The column {Wording.Quote(column.Name)} does not have {count} values, as the others do. Give it one for each row.");
    }
}
