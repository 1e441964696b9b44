namespace StreamCal.Formats.Values;

/// <summary>Users' text as it appears in messages: short, on one line, and unable to steer a terminal.</summary>
internal static class Quoting
{
    private const int Longest = 80, MostNamed = 8;

    public static string Quote(ReadOnlySpan<char> text) => text.Length > Longest ? $"'{Plain(text[..Longest])}…'" : $"'{Plain(text)}'";

    public static string List(IReadOnlyCollection<string> names) =>
        string.Join(", ", names.Take(MostNamed).Select(name => Quote(name)))
        + (names.Count > MostNamed ? $" and {names.Count - MostNamed} more" : "");

    public static string Plain(ReadOnlySpan<char> text) =>
        string.Concat(text.ToString().EnumerateRunes().Select(rune => IsInvisible(rune.Value) ? $"\\u{rune.Value:x4}" : rune.ToString()));

    // Control codes, line separators and the marks that reverse the direction of text.
    private static bool IsInvisible(int code) =>
        code is < 0x20 or (>= 0x7F and < 0xA0) or (>= 0x2028 and <= 0x202E) or (>= 0x2066 and <= 0x2069);
}
