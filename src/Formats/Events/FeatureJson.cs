using System.Text;
using System.Text.Json;
using StreamCal.Core;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Events;

/// <summary>Reads features from JSON, for a message and for the nested cells of a file alike.</summary>
internal sealed class FeatureJson(Schema schema, float[] features)
{
    private const int MaxOnStack = 128;

    /// <summary>All of an event's features: an object by name, or a list in the reservoir's order.</summary>
    public static float[] Read(ReadOnlySpan<byte> json, Schema schema)
    {
        float[] features = schema.NewFeatures();
        if (schema.Columns.Count > 0 && !TryReadFlat(json, schema, features))
        {
            features = schema.NewFeatures();
            new FeatureJson(schema, features).ReadAll(json);
        }

        return features;
    }

    /// <summary>The features in one cell of a file. It may be a single one, a list or object of them, or all of them.</summary>
    public void ReadCell(string name, ReadOnlySpan<byte> json)
    {
        if (name != JsonTree.Root || schema.Nested.Contains(name))
        {
            JsonTree.Walk(name, json, Visit);
        }
        else if (schema.Columns.Count > 0 && !TryReadFlat(json, schema, features))
        {
            ReadAll(json);
        }
    }

    /// <summary>The quick way for the usual event. It leaves every fault to the general way, which finds the true cause.</summary>
    private static bool TryReadFlat(ReadOnlySpan<byte> json, Schema schema, float[] features)
    {
        var items = new FlatJson(json, schema.Columns);
        bool isList = JsonText.IsList(json);
        int columns = schema.Columns.Count;
        int count = 0;
        while (items.MoveNext())
        {
            count++;
            if ((uint)items.Index >= (uint)columns)
            {
                // Under an unknown name there may be the one item of a list, or the text of a whole one.
                if (isList || !schema.Nested.IsEmpty)
                {
                    return false;
                }
            }
            else if (!double.IsNaN(items.Number))
            {
                schema.Set(features, items.Index, items.Number);
            }
            else if (!TrySetText(schema, features, items.Index, items.Other))
            {
                return false;
            }
        }

        return items.IsComplete && (!isList || count == columns);
    }

    private static bool TrySetText(Schema schema, float[] features, int column, ReadOnlySpan<byte> json)
    {
        ReadOnlySpan<byte> content = JsonText.IsString(json) ? json[1..^1] : json;
        Span<char> buffer = content.Length <= MaxOnStack ? stackalloc char[content.Length] : new char[content.Length];
        return schema.TrySet(features, column, buffer[..Encoding.UTF8.GetChars(content, buffer)], DecimalMark.Point);
    }

    /// <summary>The number of values in a list, with lists in it flattened, as an image's are.</summary>
    private static int CountLeaves(ReadOnlySpan<byte> list)
    {
        int count = 0;
        Utf8JsonReader json = JsonText.Open(list);
        while (MoveToLeaf(ref json))
        {
            json.Skip();
            count++;
        }

        return count;
    }

    private static bool MoveToLeaf(ref Utf8JsonReader json)
    {
        while (json.Read())
        {
            if (json.TokenType is not (JsonTokenType.StartArray or JsonTokenType.EndArray))
            {
                return true;
            }
        }

        return false;
    }

    private void ReadAll(ReadOnlySpan<byte> json)
    {
        json = SparkVector.Expand(JsonText.Unpack(json));
        if (JsonText.IsList(json) && JsonText.Unwrap(json) is var only && JsonText.IsObject(only))
        {
            json = SparkVector.Expand(only);
        }

        if (JsonText.IsObject(json))
        {
            JsonTree.Walk(JsonTree.Root, json, Visit);
            return;
        }

        int count = JsonText.IsList(json) ? CountLeaves(json) : 1;
        if (count != schema.Columns.Count)
        {
            throw WrongLength(count);
        }

        SetLeaves(json, [.. Enumerable.Range(0, count)]);
    }

    private bool Visit(string name, ReadOnlySpan<byte> json)
    {
        int column = schema.Columns.Find(name);
        bool isGroup = schema.Nested.Contains(name);
        if (name == JsonTree.Root && JsonText.IsObject(json) && JsonText.IsObject(SparkVector.Expand(json)))
        {
            return true;
        }

        if (column != NameIndex.None && !(isGroup && JsonText.IsNested(json)))
        {
            Set(column, json);
            return false;
        }

        return isGroup && VisitGroup(name, json);
    }

    private bool VisitGroup(string name, ReadOnlySpan<byte> json)
    {
        ReadOnlySpan<byte> unpacked = SparkVector.Expand(JsonText.Unpack(json));
        if (!JsonText.IsNested(unpacked) && Numbers.IsMissing(JsonText.AsCell(unpacked)))
        {
            return false;
        }

        if (JsonText.IsString(unpacked) && !Numbers.TryParse(JsonText.AsCell(unpacked), DecimalMark.Point, out _))
        {
            throw PackedText.NotAList(JsonText.AsCell(unpacked)).At($"feature {Wording.Quote(name)}");
        }

        if (schema.Nested.ListOf(name) is { } list && !JsonText.IsObject(unpacked))
        {
            ReadList(name, unpacked, list);
            return false;
        }

        if (JsonText.IsString(json) && JsonText.IsNested(unpacked))
        {
            JsonTree.Walk(name, unpacked, Visit);
        }

        return JsonText.IsNested(json);
    }

    private void ReadList(string name, ReadOnlySpan<byte> json, FeatureList list)
    {
        int count = JsonText.IsList(json) ? CountLeaves(json) : 1;
        if (count > list.Columns.Length || (count > 0 && count < list.MinLength))
        {
            throw new InputException($"The feature {Wording.Quote(name)} has {count} values, and in the reservoir it has "
                + $"{list.Columns.Length}. Give a list of that length, or put it in 'ignore'.");
        }

        SetLeaves(json, list.Columns);
    }

    private void SetLeaves(ReadOnlySpan<byte> list, int[] columns)
    {
        if (!JsonText.IsList(list))
        {
            Set(columns[0], list);
            return;
        }

        Utf8JsonReader json = JsonText.Open(list);
        for (int at = 0; MoveToLeaf(ref json); at++)
        {
            Set(columns[at], JsonText.Take(ref json, list));
        }
    }

    private void Set(int column, ReadOnlySpan<byte> json)
    {
        json = JsonText.Unwrap(json);
        if (JsonText.TryGetNumber(json, out double number))
        {
            schema.Set(features, column, number);
        }
        else if (JsonText.IsNested(json))
        {
            throw new InputException($"The feature {Wording.Quote(schema.Columns.Names[column])} has several values. Give one.");
        }
        else
        {
            schema.Set(features, column, JsonText.AsCell(json), DecimalMark.Point);
        }
    }

    private InputException WrongLength(int count)
    {
        bool mayHaveIgnored = count > schema.Columns.Count && schema.Ignored.Count > 0;
        return new($"The reservoir has {schema.Columns.Count} features, and the event has {count}. " + (mayHaveIgnored
            ? $"Leave the columns in 'ignore' ({Wording.List(schema.Ignored)}) out of the array, or give the features by name."
            : "Give them in its column order, or by name."));
    }
}
