using System.Text;
using System.Text.Json;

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

    /// <summary>The piece of <paramref name="text"/> that the reader stands at the start of. The reader moves to its end.</summary>
    public static ReadOnlySpan<byte> Take(scoped ref Utf8JsonReader json, ReadOnlySpan<byte> text)
    {
        int start = (int)json.TokenStartIndex;
        json.Skip();
        return json.TokenType == JsonTokenType.Null ? default : text[start..(int)json.BytesConsumed];
    }

    /// <summary>A string, number or truth value as text. Null for null or the empty string.</summary>
    public static string? Of(ref Utf8JsonReader json, string field) => json.TokenType switch
    {
        JsonTokenType.String or JsonTokenType.Null => json.GetString() is { Length: > 0 } text ? text : null,
        JsonTokenType.Number or JsonTokenType.True or JsonTokenType.False => Encoding.UTF8.GetString(json.ValueSpan),
        _ => throw new InputException($"{Quoting.Quote(field)} holds an array or object. Give a string or a number."),
    };

    /// <inheritdoc cref="Of(ref Utf8JsonReader, string)"/>
    public static string? Of(ReadOnlySpan<byte> value, string field)
    {
        if (value.IsEmpty)
        {
            return null;
        }

        Utf8JsonReader json = Open(value);
        return Of(ref json, field);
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
