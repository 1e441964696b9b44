using System.Text;
using System.Text.Json;

namespace StreamCal.Formats.Values;

/// <summary>JSON as Python writes it: a byte-order mark is dropped, and the bare words NaN and Infinity become strings.</summary>
internal static class LenientJson
{
    public const int MostDepth = 32;

    public static JsonReaderOptions Options => new() { MaxDepth = MostDepth };

    public static JsonDocument Parse(ReadOnlyMemory<byte> json)
    {
        try
        {
            return JsonDocument.Parse(Mend(json), new JsonDocumentOptions { MaxDepth = MostDepth });
        }
        catch (JsonException error)
        {
            throw Refusal(error);
        }
    }

    public static ReadOnlyMemory<byte> Mend(ReadOnlyMemory<byte> json)
    {
        json = json.Span.StartsWith(Encoding.UTF8.Preamble) ? json[3..] : json;
        ReadOnlySpan<byte> text = json.Span;
        if (!System.Text.Unicode.Utf8.IsValid(text))
        {
            throw new InputException("This is not UTF-8 text. Send JSON in UTF-8, not Avro, Protobuf or compressed bytes.");
        }

        if (text.IndexOf("NaN"u8) < 0 && text.IndexOf("Infinity"u8) < 0)
        {
            return json;
        }

        var mended = new List<byte>(text.Length + 16);
        bool quoted = false;
        for (int length; !text.IsEmpty; text = text[length..])
        {
            length = quoted ? 0 : text.StartsWith("NaN"u8) ? 3 : text.StartsWith("Infinity"u8) ? 8 : text.StartsWith("-Infinity"u8) ? 9 : 0;
            if (length > 0)
            {
                mended.AddRange([(byte)'"', .. text[..length], (byte)'"']);
                continue;
            }

            length = quoted && text is [(byte)'\\', _, ..] ? 2 : 1;
            quoted ^= text[0] == '"';
            mended.AddRange(text[..length]);
        }

        return mended.ToArray();
    }

    /// <summary>Whether System.Text.Json threw this for the text it was given. It uses the second type for a broken escape.</summary>
    public static bool IsSyntaxError(Exception error) => error is JsonException or InvalidOperationException;

    public static InputException Refusal(Exception error) => new(error switch
    {
        JsonException when error.Message.Contains("maximum configured depth", StringComparison.Ordinal) =>
            $"The JSON is nested past the limit of {MostDepth} levels. Flatten it.",
        JsonException { LineNumber: > 0 } json =>
            $"The JSON breaks at line {json.LineNumber + 1}, byte {json.BytePositionInLine + 1}. Check the quotes, "
                + "commas and brackets there.",
        JsonException json => $"The JSON breaks at byte {json.BytePositionInLine + 1}. Check the quotes, commas and brackets there.",
        _ => "A JSON string has half of a surrogate pair. Send whole characters.",
    });

    /// <summary>A value as the text of a cell.</summary>
    public static string Text(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.String => value.GetString()!,
        JsonValueKind.Null => "",
        _ => value.GetRawText(),
    };
}
