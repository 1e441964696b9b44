using System.Text;
using System.Text.Json;
using StreamCal.Core;

namespace StreamCal.Formats.Values;

/// <summary>Reads single values from pieces of JSON. An empty piece stands for a value that is absent or null.</summary>
internal static class JsonText
{
    /// <summary>A reader that stands on the first token.</summary>
    public static Utf8JsonReader Open(ReadOnlySpan<byte> value)
    {
        var json = new Utf8JsonReader(value, LenientJson.Options);
        json.Read();
        return json;
    }

    public static bool IsList(ReadOnlySpan<byte> value) => value is [(byte)'[', ..];

    public static bool IsObject(ReadOnlySpan<byte> value) => value is [(byte)'{', ..];

    public static bool IsNested(ReadOnlySpan<byte> value) => IsList(value) || IsObject(value);

    public static bool IsString(ReadOnlySpan<byte> value) => value is [(byte)'"', ..];

    public static bool TryGetNumber(ReadOnlySpan<byte> value, out double number) =>
        PlainNumber.Read(value, out number) == value.Length && !value.IsEmpty;

    /// <summary>A value as the text of a cell: a string's content, and anything else as it is written.</summary>
    public static string AsCell(ReadOnlySpan<byte> value) => !IsString(value) ? Encoding.UTF8.GetString(value)
        : value.Contains((byte)'\\') ? Open(value).GetString()!
        : Encoding.UTF8.GetString(value[1..^1]);

    /// <summary>
    /// The one value in a wrapper: a list of one, as a data frame of one row has, or a union in Avro's JSON, such as {"double":1}.
    /// Any other value is returned as it is.
    /// </summary>
    public static ReadOnlySpan<byte> Unwrap(ReadOnlySpan<byte> value)
    {
        if (!IsNested(value))
        {
            return value;
        }

        var items = new JsonItems(value);
        bool isWrapper = items.MoveNext()
            && items.Name is null or "string" or "double" or "float" or "long" or "int" or "boolean" or "array" or "map";
        ReadOnlySpan<byte> inner = items.Value;
        return isWrapper && !items.MoveNext() ? inner : value;
    }

    /// <summary>The list or object that a string holds the text of. Any other value is returned as it is.</summary>
    public static ReadOnlySpan<byte> Unpack(ReadOnlySpan<byte> value)
    {
        if (!IsString(value))
        {
            return value;
        }

        string text = AsCell(value);
        return Numbers.TryParse(text, DecimalMark.Point, out _) ? value : PackedText.ToJsonList(text) ?? value;
    }

    /// <summary>The piece of <paramref name="text"/> that the reader stands at the start of. The reader moves to its end.</summary>
    public static ReadOnlySpan<byte> Take(scoped ref Utf8JsonReader json, ReadOnlySpan<byte> text)
    {
        int start = (int)json.TokenStartIndex;
        json.Skip();
        return json.TokenType == JsonTokenType.Null ? default : text[start..(int)json.BytesConsumed];
    }

    /// <summary>A string, number or truth value as text. Null for null or the empty string.</summary>
    public static string? Of(ReadOnlySpan<byte> value, string field)
    {
        value = IsObject(value) ? Unwrap(value) : value;
        if (IsNested(value))
        {
            throw new InputException($"{Wording.Quote(field)} holds an array or object. Give a string or a number.");
        }

        return AsCell(value) is { Length: > 0 } text ? text : null;
    }

    /// <summary>Whether the value is this ASCII string, written without escapes.</summary>
    public static bool Spells(ReadOnlySpan<byte> value, string text) => value is [(byte)'"', .. var inner, _] && Ascii.Equals(inner, text);

    public static DateTimeOffset? Time(ReadOnlySpan<byte> value)
    {
        if (value.EndsWith("Z\""u8) && Open(value).TryGetDateTimeOffset(out DateTimeOffset time))
        {
            return time;
        }

        return value.IsEmpty ? null : Times.Parse(Of(value, "time"));
    }
}
