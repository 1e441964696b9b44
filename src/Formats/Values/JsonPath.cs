using System.Globalization;
using System.Text;
using System.Text.Json;

namespace StreamCal.Formats.Values;

/// <summary>
/// A dotted path into JSON, such as "response.scores" or "outputs[0].data". A dot alone is the whole value, and the empty path
/// leads nowhere. A key may itself have dots in it, and a path goes on into JSON that was logged as a string.
/// </summary>
internal sealed class JsonPath
{
    private readonly byte[] steps;

    public JsonPath(string text)
    {
        Text = text.Trim();
        IsRoot = Text is "." or "$";
        string dotted = Text.Replace("[", ".", StringComparison.Ordinal).Replace("]", "", StringComparison.Ordinal);
        Dotted = (dotted.StartsWith("$.", StringComparison.Ordinal) ? dotted[2..] : dotted).TrimStart('.');
        steps = IsRoot ? [] : Encoding.UTF8.GetBytes(Dotted);
    }

    public string Text { get; }

    /// <summary>The path with dots alone between its steps.</summary>
    public string Dotted { get; }

    public bool IsRoot { get; }

    /// <summary>The JSON at the path. Empty if there is none, or it is null.</summary>
    public ReadOnlySpan<byte> Find(ReadOnlySpan<byte> json) => Text.Length == 0 ? default : Find(json, steps, depth: 0);

    private static ReadOnlySpan<byte> Find(ReadOnlySpan<byte> value, scoped ReadOnlySpan<byte> path, int depth)
    {
        if (path.IsEmpty || value.IsEmpty)
        {
            return value;
        }

        Utf8JsonReader json = JsonText.Open(value);
        if (json.TokenType == JsonTokenType.String && json.ValueSpan is [(byte)'{' or (byte)'[', ..] && depth < LenientJson.MaxDepth)
        {
            return Find(LenientJson.Normalize(Encoding.UTF8.GetBytes(json.GetString()!)).Span, path, depth + 1);
        }

        bool isList = json.TokenType == JsonTokenType.StartArray;
        for (int index = 0; json.Read() && json.CurrentDepth > 0; index++)
        {
            int length = isList ? MatchIndex(path, index) : MatchKey(path, ref json);
            ReadOnlySpan<byte> inner = JsonText.Take(ref json, value);
            if (length > 0 && Find(inner, path[Math.Min(length + 1, path.Length)..], depth + 1) is { IsEmpty: false } found)
            {
                return found;
            }
        }

        return default;
    }

    /// <summary>The length of the path's first step if that is this index, else 0.</summary>
    private static int MatchIndex(ReadOnlySpan<byte> path, int index)
    {
        int dot = path.IndexOf((byte)'.');
        int length = dot < 0 ? path.Length : dot;
        bool isIndex = int.TryParse(path[..length], NumberStyles.None, CultureInfo.InvariantCulture, out int wanted);
        return isIndex && wanted == index ? length : 0;
    }

    /// <summary>The length of the reader's key if the path starts with it, else 0. The reader moves on to the key's value.</summary>
    private static int MatchKey(scoped ReadOnlySpan<byte> path, ref Utf8JsonReader json)
    {
        ReadOnlySpan<byte> key = json.ValueIsEscaped ? Encoding.UTF8.GetBytes(json.GetString()!) : json.ValueSpan;
        json.Read();
        return path.StartsWith(key) && (path.Length == key.Length || path[key.Length] == '.') ? key.Length : 0;
    }
}
