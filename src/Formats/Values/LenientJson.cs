using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace StreamCal.Formats.Values;

/// <summary>JSON as Python writes it: a byte-order mark is dropped, and the bare words NaN and Infinity become strings.</summary>
internal static class LenientJson
{
    public const int MaxDepth = 32;

    public static JsonReaderOptions Options => new() { MaxDepth = MaxDepth };

    /// <summary>For JSON that only a JSON reader will see, where escaping names would only slow it down.</summary>
    public static JsonWriterOptions WriterOptions => new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping, SkipValidation = true };

    public static JsonDocument Parse(ReadOnlyMemory<byte> json)
    {
        try
        {
            return JsonDocument.Parse(Normalize(json), new JsonDocumentOptions { MaxDepth = MaxDepth });
        }
        catch (JsonException error)
        {
            throw Refusal(error);
        }
    }

    public static ReadOnlyMemory<byte> Normalize(ReadOnlyMemory<byte> json)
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

        return QuoteBareWords(text);
    }

    /// <summary>What is wrong with the syntax of this JSON, or null if nothing is.</summary>
    public static InputException? FaultOf(ReadOnlySpan<byte> text)
    {
        try
        {
            var json = new Utf8JsonReader(text, Options);
            while (json.Read())
            {
                if (json.ValueIsEscaped)
                {
                    json.GetString();
                }
            }

            return null;
        }
        catch (Exception error) when (IsSyntaxError(error))
        {
            return Refusal(error);
        }
    }

    /// <summary>The reader finds half of a surrogate pair only when a string is asked for, which is too late to say where.</summary>
    public static void CheckEscapes(ReadOnlySpan<byte> text)
    {
        bool hasSurrogates = text.IndexOf(@"\ud"u8) >= 0 || text.IndexOf(@"\uD"u8) >= 0;
        if (hasSurrogates && FaultOf(text) is { } fault)
        {
            throw fault;
        }
    }

    public static InputException TooDeep() => new($"The value is nested past the limit of {MaxDepth} levels. Flatten it.");

    /// <summary>Whether System.Text.Json threw this for the text it was given. It uses the second type for a broken escape.</summary>
    public static bool IsSyntaxError(Exception error) => error is JsonException or InvalidOperationException;

    public static InputException Refusal(Exception error) => new(error switch
    {
        JsonException when error.Message.Contains("maximum configured depth", StringComparison.Ordinal) => TooDeep().Message,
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

    private static byte[] QuoteBareWords(ReadOnlySpan<byte> text)
    {
        var mended = new List<byte>(text.Length + 16);
        bool isInString = false;
        while (!text.IsEmpty)
        {
            int length = isInString ? 0 : BareWordLength(text);
            if (length > 0)
            {
                mended.AddRange([(byte)'"', .. text[..length], (byte)'"']);
            }
            else
            {
                length = isInString && text is [(byte)'\\', _, ..] ? 2 : 1;
                isInString ^= text[0] == '"';
                mended.AddRange(text[..length]);
            }

            text = text[length..];
        }

        return [.. mended];
    }

    private static int BareWordLength(ReadOnlySpan<byte> text) =>
        text.StartsWith("NaN"u8) ? 3 : text.StartsWith("Infinity"u8) ? 8 : text.StartsWith("-Infinity"u8) ? 9 : 0;
}
