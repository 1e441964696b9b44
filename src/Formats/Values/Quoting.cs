namespace StreamCal.Formats.Values;

/// <summary>Users' text as it appears in messages: short, on one line, and unable to steer a terminal.</summary>
internal static class Quoting
{
    private const int MaxLength = 80, MaxNamed = 8;

    public static string Quote(ReadOnlySpan<char> text) => text.Length > MaxLength ? $"'{Plain(text[..MaxLength])}…'" : $"'{Plain(text)}'";

    public static string List(IReadOnlyCollection<string> names) =>
        string.Join(", ", names.Take(MaxNamed).Select(name => Quote(name)))
        + (names.Count > MaxNamed ? $" and {names.Count - MaxNamed} more" : "");

    public static string Plain(ReadOnlySpan<char> text) =>
        string.Concat(text.ToString().EnumerateRunes().Select(rune => IsInvisible(rune.Value) ? $"\\u{rune.Value:x4}" : rune.ToString()));

    // Control codes, line separators and the marks that reverse the direction of text.
    private static bool IsInvisible(int code) =>
        code is < 0x20 or (>= 0x7F and < 0xA0) or (>= 0x2028 and <= 0x202E) or (>= 0x2066 and <= 0x2069);
}
