using System.Globalization;
using System.Numerics;
using System.Text.Json;
using Apache.Arrow;
using Apache.Arrow.Arrays;
using Apache.Arrow.Types;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Tables.Parquet;

/// <summary>Gives a value of an Arrow array as the number, text or JSON that the same value would be in a text file.</summary>
internal static class ArrowValues
{
    public static bool IsNested(IArrowArray array) => array is ListArray or LargeListArray or FixedSizeListArray or StructArray;

    /// <summary>The value if it is a finite number of a usual type, else NaN.</summary>
    public static double Number(IArrowArray array, int index)
    {
        double? number = array switch
        {
            DoubleArray values => values.GetValue(index),
            Int64Array values => values.GetValue(index),
            Int32Array values => values.GetValue(index),
            FloatArray values => Widen(values.GetValue(index)),
            _ => null,
        };
        return number is { } value && double.IsFinite(value) ? value : double.NaN;
    }

    /// <summary>A value that is not nested. Empty for a null, and null for one that has no text.</summary>
    public static string? Text(IArrowArray array, int index) => array.IsNull(index) ? "" : array switch
    {
        NullArray => "",
        StringArray values => values.GetString(index),
        LargeStringArray values => values.GetString(index),
        StringViewArray values => values.GetString(index),
        DictionaryArray coded => Decode(coded, index),
        BooleanArray values => values.GetValue(index) == true ? "true" : "false",
        TimestampArray values => BinaryText.OfTime(values.Values[index], UnitsPerSecond(((TimestampType)values.Data.DataType).Unit)),

        // A date is written as its midnight. Where it is a category, stored fingerprints rest on that.
        Date32Array values => BinaryText.OfTime(values.Values[index] * TimeSpan.SecondsPerDay, unitsPerSecond: 1),
        Date64Array values => BinaryText.OfTime(values.Values[index], TimeSpan.MillisecondsPerSecond),
        FixedSizeBinaryArray values => FixedText(values, index),
        BinaryArray values => BinaryText.OfBytes(values.GetBytes(index)),
        LargeBinaryArray values => BinaryText.OfBytes(values.GetBytes(index)),
        BinaryViewArray values => BinaryText.OfBytes(values.GetBytes(index)),
        _ => NumberText(array, index),
    };

    public static void Write(Utf8JsonWriter json, IArrowArray array, int index)
    {
        if (json.CurrentDepth >= LenientJson.MaxDepth - 1 && IsNested(array))
        {
            throw LenientJson.TooDeep();
        }

        if (array.IsNull(index))
        {
            json.WriteNullValue();
            return;
        }

        switch (array)
        {
            case MapArray map:
                WriteMap(json, map, index);
                break;
            case ListArray list:
                WriteList(json, list.Values, list.ValueOffsets[index], list.ValueOffsets[index + 1]);
                break;
            case LargeListArray list:
                WriteList(json, list.Values, (int)list.ValueOffsets[index], (int)list.ValueOffsets[index + 1]);
                break;
            case FixedSizeListArray list:
                int size = ((FixedSizeListType)list.Data.DataType).ListSize;
                WriteList(json, list.Values, (list.Offset + index) * size, (list.Offset + index + 1) * size);
                break;
            case StructArray fields:
                WriteStruct(json, fields, index);
                break;
            case FloatArray values when float.IsFinite(values.Values[index]):
                json.WriteNumberValue(values.Values[index]);
                break;
            case DoubleArray values when double.IsFinite(values.Values[index]):
                json.WriteNumberValue(values.Values[index]);
                break;
            default:
                WriteText(json, array, index);
                break;
        }
    }

    private static void WriteText(Utf8JsonWriter json, IArrowArray array, int index)
    {
        string? text = Text(array, index);
        bool isNumber = array.Data.DataType is NumberType && text is [.., >= '0' and <= '9'];
        if (isNumber || array is BooleanArray)
        {
            json.WriteRawValue(text!);
        }
        else
        {
            json.WriteStringValue(text);
        }
    }

    private static void WriteList(Utf8JsonWriter json, IArrowArray items, int start, int end)
    {
        json.WriteStartArray();
        for (int item = start; item < end; item++)
        {
            Write(json, items, item);
        }

        json.WriteEndArray();
    }

    private static void WriteMap(Utf8JsonWriter json, MapArray map, int index)
    {
        json.WriteStartObject();
        for (int item = map.ValueOffsets[index]; item < map.ValueOffsets[index + 1]; item++)
        {
            json.WritePropertyName(Text(map.Keys, item) ?? "");
            Write(json, map.Values, item);
        }

        json.WriteEndObject();
    }

    private static void WriteStruct(Utf8JsonWriter json, StructArray array, int index)
    {
        IReadOnlyList<Field> fields = ((StructType)array.Data.DataType).Fields;
        json.WriteStartObject();
        for (int field = 0; field < fields.Count; field++)
        {
            json.WritePropertyName(fields[field].Name);
            Write(json, array.Fields[field], index);
        }

        json.WriteEndObject();
    }

    // The library does not check the codes of a damaged file against its dictionary.
    private static string? Decode(DictionaryArray coded, int index) =>
        int.TryParse(Text(coded.Indices, index), CultureInfo.InvariantCulture, out int code) && (uint)code < coded.Dictionary.Length
            ? Text(coded.Dictionary, code)
            : null;

    private static string? NumberText(IArrowArray array, int index) => array switch
    {
        PrimitiveArray<double> values => Format(values, index),
        PrimitiveArray<float> values => Format(values, index),
        PrimitiveArray<Half> values => ((float)values.Values[index]).ToString(CultureInfo.InvariantCulture),
        PrimitiveArray<long> values => Format(values, index),
        PrimitiveArray<int> values => Format(values, index),
        PrimitiveArray<short> values => Format(values, index),
        PrimitiveArray<sbyte> values => Format(values, index),
        PrimitiveArray<ulong> values => Format(values, index),
        PrimitiveArray<uint> values => Format(values, index),
        PrimitiveArray<ushort> values => Format(values, index),
        PrimitiveArray<byte> values => Format(values, index),
        _ => null,
    };

    private static string FixedText(FixedSizeBinaryArray values, int index)
    {
        int? scale = values.Data.DataType switch
        {
            Decimal32Type type => type.Scale,
            Decimal64Type type => type.Scale,
            Decimal128Type type => type.Scale,
            Decimal256Type type => type.Scale,
            _ => null,
        };
        ReadOnlySpan<byte> bytes = values.GetBytes(index);
        return scale is null ? BinaryText.OfBytes(bytes) : BinaryText.OfDecimal(new BigInteger(bytes), scale.Value);
    }

    private static string Format<T>(PrimitiveArray<T> values, int index)
        where T : struct, IEquatable<T>, IFormattable => values.Values[index].ToString(null, CultureInfo.InvariantCulture);

    /// <summary>By way of its shortest text, so that the float 0.1 is the 0.1 of a CSV file and not 0.10000000149.</summary>
    private static double? Widen(float? value)
    {
        Span<char> text = stackalloc char[32];
        return value is { } single && single.TryFormat(text, out int length, provider: CultureInfo.InvariantCulture)
            && PlainNumber.TryParse(text[..length], out double wide)
            ? wide
            : null;
    }

    private static long UnitsPerSecond(TimeUnit unit) => unit switch
    {
        TimeUnit.Second => 1,
        TimeUnit.Millisecond => 1_000,
        TimeUnit.Microsecond => 1_000_000,
        _ => 1_000_000_000,
    };
}
