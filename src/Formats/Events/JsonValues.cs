using System.Text;
using System.Text.Json;
using csFastFloat;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Events;

/// <summary>Reads the parts of an event from JSON. Each method starts on its value's first token and ends on the last.</summary>
internal static class JsonValues
{
    /// <summary>An object by name, or an array in the reservoir's order. Arrays within arrays, such as an image's, are flattened.</summary>
    public static float[] Features(ref Utf8JsonReader json, Schema schema)
    {
        float[] features = schema.NewFeatures();
        if (json.TokenType == JsonTokenType.StartObject)
        {
            for (int expected = 0; json.Read() && json.TokenType == JsonTokenType.PropertyName;)
            {
                int column = Find(ref json, schema.Columns, expected);
                json.Read();
                SetNamed(ref json, schema, features, column);
                expected = column == NameIndex.None ? expected : column + 1;
            }

            return features;
        }

        int count = 0;
        for (int depth = json.TokenType == JsonTokenType.StartArray ? 1 : 0; ; depth += Nesting(json.TokenType))
        {
            if (Nesting(json.TokenType) == 0 && count++ < schema.Columns.Count)
            {
                Set(ref json, schema, features, count - 1);
            }

            if (depth == 0 || !json.Read())
            {
                break;
            }
        }

        return count == schema.Columns.Count ? features : throw new InputException(
            $"The reservoir has {schema.Columns.Count} features, and the event has {count}. Give them in its column order, or by name.");
    }

    /// <summary>An object by class, an array in class order, or one number.</summary>
    public static double[] Probabilities(ref Utf8JsonReader json, Schema schema)
    {
        double[] values = new double[schema.Classes.Count];
        if (json.TokenType == JsonTokenType.StartObject)
        {
            Array.Fill(values, double.NaN);
            for (int label = -1; json.Read() && json.TokenType == JsonTokenType.PropertyName;)
            {
                label = Find(ref json, schema.Classes, label + 1) is not NameIndex.None and var found
                    ? found
                    : schema.ClassOf(json.GetString());
                json.Read();
                values[label] = Probability(ref json);
            }

            return ProbabilityCheck.OfNamed(values);
        }

        if (json.TokenType != JsonTokenType.StartArray)
        {
            return ProbabilityCheck.OfList([Probability(ref json)], values.Length);
        }

        int count = 0;
        for (; json.Read() && json.TokenType != JsonTokenType.EndArray; count++)
        {
            values[Math.Min(count, values.Length - 1)] = Probability(ref json);
        }

        Array.Resize(ref values, count);
        return ProbabilityCheck.OfList(values, schema.Classes.Count);
    }

    public static DateTimeOffset? Time(ref Utf8JsonReader json) =>
        json.TokenType == JsonTokenType.String && json.ValueSpan.EndsWith((byte)'Z') && json.TryGetDateTimeOffset(out DateTimeOffset time)
            ? time
            : Times.Parse(Text(ref json, "time"));

    /// <summary>A string, number or truth value as text. Null for null or the empty string.</summary>
    public static string? Text(ref Utf8JsonReader json, string field) => json.TokenType switch
    {
        JsonTokenType.String or JsonTokenType.Null => json.GetString() is { Length: > 0 } text ? text : null,
        JsonTokenType.Number or JsonTokenType.True or JsonTokenType.False => Encoding.UTF8.GetString(json.ValueSpan),
        _ => throw new InputException($"{Quoting.Quote(field)} holds an array or object. Give a string or a number."),
    };

    private static int Nesting(JsonTokenType token) => token == JsonTokenType.StartArray ? 1 : token == JsonTokenType.EndArray ? -1 : 0;

    // Producers nearly always write names in the reservoir's order, and then no string is made.
    private static int Find(ref Utf8JsonReader json, NameIndex names, int expected)
    {
        if (!json.ValueIsEscaped && names.IsAt(expected, json.ValueSpan))
        {
            return expected;
        }

        Span<char> name = stackalloc char[128];
        return names.Find(json.ValueSpan.Length <= name.Length ? name[..json.CopyString(name)] : json.GetString());
    }

    private static void SetNamed(ref Utf8JsonReader json, Schema schema, float[] features, int column)
    {
        if (column == NameIndex.None)
        {
            json.Skip();
            return;
        }

        // A one-row data frame wraps each value in an array.
        bool wrapped = json.TokenType == JsonTokenType.StartArray && json.Read();
        Set(ref json, schema, features, column);
        if (wrapped && json.Read() && json.TokenType != JsonTokenType.EndArray)
        {
            throw new InputException($"The feature {Quoting.Quote(schema.Columns.Names[column])} has several values. Give one.");
        }
    }

    private static void Set(ref Utf8JsonReader json, Schema schema, float[] features, int column)
    {
        if (TryNumber(ref json, out double number))
        {
            schema.Set(features, column, number);
        }
        else
        {
            schema.Set(features, column, Text(ref json, schema.Columns.Names[column]), DecimalMark.Point);
        }
    }

    private static double Probability(ref Utf8JsonReader json) =>
        TryNumber(ref json, out double number) ? number : ProbabilityCheck.Number(Text(ref json, "probabilities"), DecimalMark.Point);

    private static bool TryNumber(ref Utf8JsonReader json, out double number)
    {
        number = 0;
        return json.TokenType == JsonTokenType.Number && FastDoubleParser.TryParseDouble(json.ValueSpan, out number)
            && double.IsFinite(number);
    }
}
