using System.Text.Json;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.KServe;

/// <summary>
/// Splits the V1 and V2 bodies of KServe's protocols into rows, each as the JSON of an event's features or probabilities.
/// </summary>
internal static class InferenceBody
{
    public const string ProbabilitiesCure = "KServe's scikit-learn server returns labels unless its environment has PREDICT_PROBA=true.";

    public static string[] Requests(ReadOnlyMemory<byte> body, int features) => Rows(body, "instances", "inputs", inputs => inputs switch
    {
        [var only] => only.Rows(isOneRow: only.Values.Length == features),
        _ => ByName(inputs),
    });

    public static string[] Responses(ReadOnlyMemory<byte> body)
    {
        string[] rows = Rows(body, "predictions", "outputs", outputs => outputs
            .MaxBy(output => (output.Name.Contains("prob", StringComparison.OrdinalIgnoreCase), !output.Values.All(IsLabel)))!
            .Rows(isOneRow: false));
        return rows.All(row => IsLabel(row.Trim('[', ']')))
            ? throw new InputException(
                $"The response holds labels, such as {Quoting.Quote(rows[0])}, and not probabilities. {ProbabilitiesCure}")
            : rows;
    }

    private static bool IsLabel(string json) =>
        json.StartsWith('"') ? !json.Contains("\",", StringComparison.Ordinal)
        : !json.Contains(',') && Numbers.TryParse(json, DecimalMark.Point, out double value) && double.IsInteger(value);

    private static string[] Rows(ReadOnlyMemory<byte> body, string first, string second, Func<Tensor[], string[]> ofTensors)
    {
        using JsonDocument document = LenientJson.Parse(body);
        try
        {
            JsonElement[] items = (List(document.RootElement, first) ?? List(document.RootElement, second)) is [_, ..] given ? given
                : throw new InputException($"The body has no '{first}' or '{second}' with rows in it. Log KServe's V1 or V2 JSON.");
            return items.All(item => List(item, "data") is not null && List(item, "shape") is not null)
                ? ofTensors([.. items.Select(Tensor.Of)])
                : [.. items.Select(item => item.GetRawText())];
        }
        catch (Exception error) when (LenientJson.IsSyntaxError(error))
        {
            throw LenientJson.Refusal(error);
        }
    }

    private static JsonElement[]? List(JsonElement parent, string name) =>
        parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(name, out JsonElement list)
            && list.ValueKind == JsonValueKind.Array
            ? [.. list.EnumerateArray()]
            : null;

    /// <summary>A data frame comes as one tensor for each column.</summary>
    private static string[] ByName(Tensor[] columns)
    {
        if (!columns.All(column => column.Values.Length == columns[0].Count && column.Name.Length <= 256))
        {
            throw new InputException("The request's inputs are not one column each. Send one matrix, or one input for each feature.");
        }

        string Field(Tensor column, int row) => $"\"{JsonEncodedText.Encode(column.Name)}\":{column.Values[row]}";
        return [.. Enumerable.Range(0, columns[0].Count)
            .Select(row => $"{{{string.Join(',', columns.Select(each => Field(each, row)))}}}")];
    }

    private sealed record Tensor(string Name, int Count, int Dimensions, string[] Values)
    {
        public static Tensor Of(JsonElement tensor)
        {
            string name = tensor.TryGetProperty("name", out JsonElement given) ? LenientJson.Text(given) : "";
            double[] shape = Array.ConvertAll(
                List(tensor, "shape")!, size => size.ValueKind == JsonValueKind.Number && size.TryGetInt32(out int each) ? each : 0.0);
            string[] values = [.. Leaves(tensor.GetProperty("data"))];
            return shape.All(size => size > 0) && shape.Aggregate(1.0, (all, size) => all * size) == values.Length
                ? new(name, (int)shape.FirstOrDefault(1), shape.Length, values)
                : throw new InputException(
                    $"The tensor {Quoting.Quote(name)} has {values.Length} values, which do not fill its shape. Correct one.");
        }

        public string[] Rows(bool isOneRow) => Dimensions < 2 && !isOneRow ? Values
            : [.. Values.Chunk(Dimensions < 2 ? Values.Length : Values.Length / Count).Select(row => $"[{string.Join(',', row)}]")];

        private static IEnumerable<string> Leaves(JsonElement data) =>
            data.ValueKind == JsonValueKind.Array ? data.EnumerateArray().SelectMany(Leaves) : [data.GetRawText()];
    }
}
