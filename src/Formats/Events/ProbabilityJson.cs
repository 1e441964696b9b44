using StreamCal.Core;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Events;

/// <summary>Reads probabilities from JSON, in the shapes that libraries give them, for messages and files alike.</summary>
internal static class ProbabilityJson
{
    // What libraries call a class and its probability, in lower case. The earlier wins if an object has several.
    private static readonly string[] ClassKeys = ["label", "class", "class_name", "classname", "name", "category", "displayname", "key"];
    private static readonly string[] ValueKeys = ["probability", "proba", "prob", "score", "confidence", "p", "value"];
    private static readonly string[] ClassListKeys = ["labels", "classes", "names", "displaynames"];
    private static readonly string[] ValueListKeys = ["probabilities", "probs", "proba", "scores", "confidences", "ndarray"];

    /// <summary>In the order of the schema's classes, and summing to 1.</summary>
    public static double[] Read(ReadOnlySpan<byte> json, Schema schema) => ReadFlat(json, schema) ?? Parse(json).InClassOrder(schema);

    public static GivenProbabilities Parse(ReadOnlySpan<byte> json)
    {
        json = SparkVector.Expand(JsonText.Unpack(json));
        ReadOnlySpan<byte> inner = JsonText.Unwrap(json);
        if (inner.Length < json.Length && !IsPair(inner))
        {
            return Parse(inner);
        }

        return JsonText.IsList(json) ? ParseList(json) : JsonText.IsObject(json) ? ParseObject(json) : new([Number(json)]);
    }

    /// <summary>The quick way, for one number for each class. Null for any other shape.</summary>
    private static double[]? ReadFlat(ReadOnlySpan<byte> json, Schema schema)
    {
        double[] values = new double[schema.Classes.Count];
        Array.Fill(values, double.NaN);
        var items = new FlatJson(json, schema.Classes);
        int count = 0;
        while (items.MoveNext())
        {
            if ((uint)items.Index >= (uint)values.Length || double.IsNaN(items.Number) || !double.IsNaN(values[items.Index]))
            {
                return null;
            }

            values[items.Index] = items.Number;
            count++;
        }

        return items.IsComplete && count == values.Length ? ProbabilityCheck.OfList(values, count) : null;
    }

    /// <summary>Numbers in class order, or items such as {"label":"a","score":0.9} and ["a",0.9].</summary>
    private static GivenProbabilities ParseList(ReadOnlySpan<byte> json)
    {
        List<double> values = [];
        List<string> names = [];
        var items = new JsonItems(json);
        while (items.MoveNext())
        {
            if (AsNamedItem(items.Value) is var (name, value))
            {
                names.Add(name);
                values.Add(value);
            }
            else
            {
                values.Add(Number(items.Value));
            }
        }

        return names.Count == 0 ? new([.. values])
            : names.Count == values.Count ? new([.. values], [.. names]) { IsRanked = true }
            : throw new InputException("Some probabilities name their class and some do not. Name all of them, or none.");
    }

    /// <summary>Numbers by class, one item such as {"label":"a","score":0.9}, or two lists such as "labels" and "scores".</summary>
    private static GivenProbabilities ParseObject(ReadOnlySpan<byte> json)
    {
        if (Field(json, ValueListKeys) is var list && JsonText.IsNested(list))
        {
            return WithNames(Parse(list), Field(json, ClassListKeys));
        }

        // With classes called "name" and "value", {"name":0.3,"value":0.7} is by class.
        ReadOnlySpan<byte> className = Field(json, ClassKeys);
        bool isNumber = JsonText.TryGetNumber(className, out _);
        bool couldBeItem = !isNumber || (CountItems(json) == 2 && !className.ContainsAny(".eE"u8));
        return couldBeItem && AsNamedItem(json) is var (name, value) ? new([value], [name]) { IsRanked = true } : ParseByClass(json);
    }

    private static GivenProbabilities ParseByClass(ReadOnlySpan<byte> json)
    {
        List<string> names = [];
        List<double> values = [];
        List<string?> texts = [];
        var fields = new JsonItems(json);
        while (fields.MoveNext())
        {
            string text = JsonText.AsCell(JsonText.Unwrap(fields.Value));
            bool isNumber = Numbers.TryParse(text, DecimalMark.Point, out double value) && !bool.TryParse(text, out _);
            names.Add(fields.Name!);
            values.Add(isNumber ? value : double.NaN);
            texts.Add(isNumber || Numbers.IsMissing(text) ? null : text);
        }

        return new([.. values], [.. names]) { Texts = texts.Exists(text => text is not null) ? [.. texts] : null };
    }

    private static GivenProbabilities WithNames(GivenProbabilities given, ReadOnlySpan<byte> nameList)
    {
        if (given.Names is not null || !JsonText.IsList(nameList))
        {
            return given;
        }

        List<string> names = [];
        var items = new JsonItems(nameList);
        while (items.MoveNext())
        {
            names.Add(JsonText.AsCell(items.Value));
        }

        return names.Count == given.Values.Length ? given with { Names = [.. names], IsRanked = true } : throw new InputException(
            $"There are {names.Count} classes beside {given.Values.Length} probabilities. Give one for each, or point at the list alone.");
    }

    private static (string Name, double Value)? AsNamedItem(ReadOnlySpan<byte> json)
    {
        if (JsonText.IsList(json) && CountItems(json) == 2 && (IsPair(json) || StartsWithInteger(json)))
        {
            var pair = new JsonItems(json);
            pair.MoveNext();
            string first = JsonText.AsCell(pair.Value);
            pair.MoveNext();
            return (first, Number(pair.Value, first));
        }

        ReadOnlySpan<byte> name = JsonText.IsObject(json) ? JsonText.Unwrap(Field(json, ClassKeys)) : default;
        ReadOnlySpan<byte> value = name.IsEmpty ? default : Field(json, ValueKeys);
        return value.IsEmpty ? null : (JsonText.AsCell(name), Number(value, JsonText.AsCell(name)));
    }

    /// <summary>Whether it is a class's name and one more value, and so cannot be the probabilities of two classes.</summary>
    private static bool IsPair(ReadOnlySpan<byte> json)
    {
        if (!JsonText.IsList(json) || CountItems(json) != 2)
        {
            return false;
        }

        var items = new JsonItems(json);
        return items.MoveNext() && JsonText.IsString(items.Value) && !JsonText.AsCell(items.Value).AsSpan().ContainsAny('.', '%');
    }

    private static bool StartsWithInteger(ReadOnlySpan<byte> list)
    {
        var items = new JsonItems(list);
        return items.MoveNext() && int.TryParse(items.Value, out _);
    }

    private static int CountItems(ReadOnlySpan<byte> json)
    {
        var items = new JsonItems(json);
        int count = 0;
        while (items.MoveNext())
        {
            count++;
        }

        return count;
    }

    private static ReadOnlySpan<byte> Field(ReadOnlySpan<byte> json, string[] keys)
    {
        ReadOnlySpan<byte> best = default;
        int bestRank = keys.Length;
        var fields = new JsonItems(json);
        while (fields.MoveNext())
        {
            int rank = Array.IndexOf(keys, fields.Name!.ToLowerInvariant(), 0, bestRank);
            if (rank >= 0)
            {
                best = fields.Value;
                bestRank = rank;
            }
        }

        return best;
    }

    private static double Number(ReadOnlySpan<byte> json, string? className = null)
    {
        json = JsonText.Unwrap(json);
        return JsonText.TryGetNumber(json, out double number) ? number
            : !JsonText.IsNested(json) ? ProbabilityCheck.Number(JsonText.AsCell(json), DecimalMark.Point, className)
            : throw new InputException($"{Wording.Quote(JsonText.AsCell(json))} is no probability. "
                + """Give one row: a number for each class, or items such as {"label":"a","score":0.9}.""");
    }
}
