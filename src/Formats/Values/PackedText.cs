using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using StreamCal.Core;

namespace StreamCal.Formats.Values;

/// <summary>
/// Turns the text of a list or map into JSON, as programs print one into a cell: [1, 2], NumPy's [1. 2.], Python's {'a': 1} and
/// array([1, 2]), R's c(1, 2), PostgreSQL's {1,2}, DuckDB's {a=1}, and Spark's {a -> 1} and (3,[1],[0.5]).
/// </summary>
internal ref struct PackedText
{
    private static readonly SearchValues<char> WordEnds = SearchValues.Create(",;|:=()[]{} \t\r\n");
    private static readonly SearchValues<char> KeyEnds = SearchValues.Create(",:=>()[]{}");

    private readonly bool hasDecimalCommas;
    private ReadOnlySpan<char> rest;

    private PackedText(ReadOnlySpan<char> text)
    {
        rest = text;
        hasDecimalCommas = text.Contains(';') && !text.ContainsAny('\'', '"');
    }

    /// <summary>The JSON array or object that the text stands for. Null if it is none.</summary>
    public static byte[]? ToJson(ReadOnlySpan<char> text)
    {
        text = text.Trim();
        if (text is not [.., ']' or '}' or ')'])
        {
            return null;
        }

        byte[] bytes = new byte[Encoding.UTF8.GetByteCount(text)];
        Encoding.UTF8.GetBytes(text, bytes);
        if (text is ['[', ..] or ['{', '"', ..] && IsJson(bytes))
        {
            return bytes;
        }

        var parser = new PackedText(text);
        return parser.ReadValue(depth: 0) is ['[' or '{', ..] json && parser.rest.IsEmpty ? Encoding.UTF8.GetBytes(json) : null;
    }

    /// <summary>As <see cref="ToJson"/>, where a list is certain: so "1 2" and "1|2" need no brackets.</summary>
    public static byte[]? ToJsonList(ReadOnlySpan<char> text)
    {
        bool isBare = text.Trim() is [(>= '0' and <= '9') or '-' or '.', ..] and var trimmed && trimmed.ContainsAny(",;| ");
        return ToJson(isBare ? $"[{text}]" : text);
    }

    /// <summary>Whether it is the text of a map or a vector, and not of tags or of a date such as "1 May".</summary>
    public static bool HoldsNumbers(string text)
    {
        const int MinBareItems = 4;
        byte[]? json = ToJsonList(text);
        bool isVector = JsonText.IsList(json) && !json.Contains((byte)'"');
        bool isPlainlyOne = text is [.., ']' or '}' or ')'] || json.AsSpan().Count((byte)',') + 1 >= MinBareItems;
        return JsonText.IsObject(json) || (isVector && isPlainlyOne);
    }

    /// <summary>Whether it is a long array as NumPy prints it, with an ellipsis in place of its middle.</summary>
    public static bool IsShortened(ReadOnlySpan<char> text) => text.Contains('[') && text.Contains("...", StringComparison.Ordinal);

    public static InputException NotAList(ReadOnlySpan<char> text) => new(IsShortened(text)
        ? $"{Wording.Quote(text)} has lost values to an ellipsis. Export lists in place of arrays, with tolist(), or use Parquet."
        : $"{Wording.Quote(text)} is not a list or a map. Write one such as [0.5, 1.5].");

    private static bool IsJson(ReadOnlySpan<byte> bytes)
    {
        // Python prints with single quotes, and NumPy without commas. An exception for each such cell would be slow.
        bool isPrinted = bytes.Contains((byte)'"') ? bytes.StartsWith("[{'"u8) : !bytes.Contains((byte)',') || bytes.ContainsAny("'(n;"u8);
        return !isPrinted && LenientJson.FaultOf(bytes) is null;
    }

    private static string Quote(ReadOnlySpan<char> text) => $"\"{JsonEncodedText.Encode(Encoding.UTF8.GetBytes(text.ToArray()))}\"";

    private static string AsList(List<string> items) => $"[{string.Join(',', items)}]";

    private static string? AsSparseVector(List<string> items) => items is [[>= '0' and <= '9', ..], ['[', ..], ['[', ..]]
        ? $$"""{"size":{{items[0]}},"indices":{{items[1]}},"values":{{items[2]}}}"""
        : null;

    private static bool StartsWithKey(ReadOnlySpan<char> text)
    {
        text = text.TrimStart();
        int from = text is ['\'' or '"', .. var inner] ? inner.IndexOf(text[0]) + 2 : 0;
        int end = text[from..].IndexOfAny(KeyEnds);
        return end >= 0 && text[from + end] is ':' or '=' or '>';
    }

    private static string? AsScalar(string word)
    {
        if (double.TryParse(word.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && double.IsFinite(number))
        {
            return number.ToString("R", CultureInfo.InvariantCulture);
        }

        return word is "" or "..." ? null : Numbers.IsMissing(word) ? "null" : Quote(word);
    }

    private string? ReadValue(int depth)
    {
        rest = rest.TrimStart();
        if (rest.IsEmpty || depth >= LenientJson.MaxDepth - 1)
        {
            return null;
        }

        switch (rest[0])
        {
            case '\'' or '"':
                return ReadQuoted();
            case '{' when StartsWithKey(rest[1..]):
                return ReadMap(depth);
            case '(':
                return ReadItems(depth) is { } tuple ? AsSparseVector(tuple) ?? AsList(tuple) : null;
            case '[' or '{':
                return ReadItems(depth) is { } items ? AsList(items) : null;
            default:
                string word = ReadWord();
                return rest.StartsWith('(') ? ReadCall(word, depth) : AsScalar(word);
        }
    }

    private string ReadWord()
    {
        int length = 0;
        while (length < rest.Length && (!WordEnds.Contains(rest[length]) || (hasDecimalCommas && rest[length] == ',')))
        {
            length++;
        }

        string word = rest[..length].ToString();
        rest = rest[length..];
        return word;
    }

    private string? ReadQuoted()
    {
        var text = new StringBuilder();
        for (int at = 1; at < rest.Length; at++)
        {
            if (rest[at] == rest[0])
            {
                rest = rest[(at + 1)..];
                return Quote(text.ToString());
            }

            at += rest[at] == '\\' && at + 1 < rest.Length ? 1 : 0;
            text.Append(rest[at]);
        }

        return null;
    }

    private string? ReadCall(string function, int depth)
    {
        List<string>? arguments = ReadItems(depth);
        bool isWrapper = function is "array" or "tensor" or "list" or "DenseVector" or "WrappedArray"
            || function.StartsWith("np.", StringComparison.Ordinal);
        return arguments switch
        {
            null => null,
            _ when function == "c" => AsList(arguments),
            [var only] when isWrapper => only,
            _ => isWrapper ? AsList(arguments) : null,
        };
    }

    private List<string>? ReadItems(int depth)
    {
        char closer = rest[0] switch { '[' => ']', '{' => '}', _ => ')' };
        rest = rest[1..];
        List<string> items = [];
        while (!TrySkip(closer))
        {
            if (ReadValue(depth + 1) is not { } item)
            {
                return null;
            }

            // An option of a call, such as dtype=float32, says nothing of its values.
            bool isOption = item is "\"dtype\"" or "\"device\"" && TrySkip('=') && ReadValue(depth + 1) is not null;
            if (!isOption)
            {
                items.Add(item);
            }

            _ = TrySkip(',') || TrySkip(';') || TrySkip('|');
        }

        return items;
    }

    private string? ReadMap(int depth)
    {
        rest = rest[1..];
        List<string> fields = [];
        while (!TrySkip('}'))
        {
            if (ReadKey() is not { } key || ReadValue(depth + 1) is not { } value)
            {
                return null;
            }

            fields.Add($"{key}:{value}");
            _ = TrySkip(',') || TrySkip(';');
        }

        return $"{{{string.Join(',', fields)}}}";
    }

    private string? ReadKey()
    {
        string? key = null;
        if (rest is ['\'' or '"', ..])
        {
            key = ReadQuoted();
        }
        else if (rest.IndexOfAny(KeyEnds) is > 0 and var end)
        {
            key = Quote(rest[..end].TrimEnd('-').Trim());
            rest = rest[end..];
        }

        return TrySkip(':') || TrySkip('=') || TrySkip('>') ? key : null;
    }

    private bool TrySkip(char mark)
    {
        rest = rest.TrimStart();
        bool isThere = rest.StartsWith(mark);
        rest = isThere ? rest[1..] : rest;
        return isThere;
    }
}
