using System.Text.Json;
using StreamCal.Core;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.KServe;

/// <summary>One input or output of the V2 protocol, with its values flattened. Its first dimension counts the rows.</summary>
internal sealed record Tensor(string Name, int RowCount, int Dimensions, JsonElement[] Values)
{
    private const int MaxNameLength = 256;

    /// <summary>The number of values in a row.</summary>
    public int Width => Values.Length / RowCount;

    public static bool IsOne(JsonElement item) =>
        InferenceBody.ListIn(item, "data") is not null && InferenceBody.ListIn(item, "shape") is not null;

    public static Tensor Of(JsonElement item)
    {
        string name = item.TryGetProperty("name", out JsonElement given) ? LenientJson.Text(given) : "";
        int[] shape = [.. item.GetProperty("shape").EnumerateArray()
            .Select(size => size.ValueKind == JsonValueKind.Number && size.TryGetInt32(out int each) ? each : 0)];
        List<JsonElement> values = [];
        AddLeaves(item.GetProperty("data"), values);
        if (name.Length > MaxNameLength)
        {
            throw new InputException(
                $"The tensor {Wording.Quote(name)} has a name past the limit of {MaxNameLength} characters. Shorten it.");
        }

        bool fillsShape = shape.All(size => size > 0) && shape.Aggregate(1.0, (all, size) => all * size) == values.Count;
        return fillsShape ? new(name, shape.FirstOrDefault(1), shape.Length, [.. values]) : throw new InputException(
            $"The tensor {Wording.Quote(name)} has {values.Count} values, which do not fill its shape. Correct one.");
    }

    /// <summary>Rows by name, from one tensor for each column.</summary>
    public static Rows AsColumns(Tensor[] columns) =>
        Rows.OfColumns(columns[0].RowCount, columns.Select(column => (column.Name, (Func<int, byte[]?>)column.Row)));

    /// <summary>A row's one value, or a list of its values.</summary>
    public byte[] Row(int row) =>
        Width == 1 ? Rows.Json(Values[row]) : Rows.List(Values[(row * Width)..((row + 1) * Width)].Select(Rows.Json));

    public Rows AsRows() => new(RowCount, Enumerable.Range(0, RowCount).Select(Row));

    private static void AddLeaves(JsonElement data, List<JsonElement> leaves)
    {
        if (data.ValueKind != JsonValueKind.Array)
        {
            leaves.Add(data);
            return;
        }

        foreach (JsonElement item in data.EnumerateArray())
        {
            AddLeaves(item, leaves);
        }
    }
}
