using System.Text.Json;
using StreamCal.Core;
using StreamCal.Formats.Events;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.KServe;

/// <summary>Splits a response into the probabilities of each row.</summary>
internal static class ResponseRows
{
    private const string LabelsCure = "KServe's scikit-learn server returns labels unless its environment has PREDICT_PROBA=true. "
        + "MLServer has no such switch, so name the runtime kserve-sklearnserver.";

    public static Rows Of(InferenceBody body, Schema schema, int requestRows)
    {
        if (body.Tensors is not { } tensors)
        {
            return OfValues(body.Items, schema, requestRows);
        }

        // A data frame of probabilities comes as one tensor for each class, perhaps beside one of labels.
        Tensor[] ofClasses = Array.FindAll(tensors, tensor => tensor.Width == 1 && IsNamedForClass(tensor.Name, schema));
        bool isOfOneClass = ofClasses is [var one] && IsNamedProbability(one)
            && ClassNames.Find(one.Name, schema.Classes) != NameIndex.None;
        if (ofClasses.Length > 1 || isOfOneClass)
        {
            return ofClasses.All(tensor => tensor.RowCount == ofClasses[0].RowCount) ? Tensor.AsColumns(ofClasses)
                : throw new InputException("The response's outputs have different numbers of rows. Give each one value a row.");
        }

        Tensor best = tensors.MaxBy(tensor => (IsNamedProbability(tensor), !Array.TrueForAll(tensor.Values, IsLabel), tensor.Width > 1))!;
        Tensor[] rivals = Array.FindAll(tensors, tensor => tensor.Width == 1 && IsNamedProbability(tensor) == IsNamedProbability(best)
            && !Array.TrueForAll(tensor.Values, IsLabel));
        if (best.Width == 1 && rivals.Length > 1)
        {
            string names = Wording.List([.. rivals.Select(tensor => tensor.Name)]);
            throw new InputException($"Any of the outputs {names} could be a probability. "
                + $"Name each for its class, as in {Wording.Quote("proba_" + schema.Classes.Names[0])}.");
        }

        return best.Width == 1 ? OfValues(best.Values, schema, requestRows) : best.AsRows();
    }

    /// <summary>Refuses a response of labels alone, which no request could make usable.</summary>
    public static void Check(InferenceBody body)
    {
        if (body.Tensors is null or [{ Width: 1 }] && body.Tensors?.Any(IsNamedProbability) != true)
        {
            RefuseLabels(body.Tensors?[0].Values ?? body.Items);
        }
    }

    private static Rows OfValues(JsonElement[] values, Schema schema, int requestRows)
    {
        RefuseLabels(values);

        // The answer to one row may lack the batch's dimension.
        bool areNumbers = values.Length == schema.Classes.Count && values.All(value => value.ValueKind == JsonValueKind.Number);
        bool areItems =
            values.Length > 1 && values.All(value => value.ValueKind == JsonValueKind.Object && value.TryGetProperty("score", out _));
        return requestRows == 1 && (areNumbers || areItems) ? new Rows(1, [Rows.List(values.Select(Rows.Json))]) : Rows.Of(values);
    }

    private static void RefuseLabels(JsonElement[] values)
    {
        if (Array.TrueForAll(values, IsLabel))
        {
            throw new InputException(
                $"The response holds labels, such as {Wording.Quote(values[0].GetRawText())}, and not probabilities. {LabelsCure}");
        }
    }

    private static bool IsNamedForClass(string name, Schema schema) =>
        schema.Classes.Contains(name) || ClassNames.WithoutAffix(name) is not null;

    private static bool IsNamedProbability(Tensor tensor) => tensor.Name.Contains("prob", StringComparison.OrdinalIgnoreCase);

    private static bool IsLabel(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Array => value.GetArrayLength() == 1 && IsLabel(value[0]),
        JsonValueKind.Number => value.TryGetDouble(out double number) && double.IsInteger(number),
        JsonValueKind.String => PackedText.ToJson(value.GetString()) is null,
        var kind => kind is JsonValueKind.True or JsonValueKind.False,
    };
}
