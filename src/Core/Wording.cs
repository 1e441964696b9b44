namespace StreamCal.Core;

/// <summary>How users' text, names and numbers appear in messages.</summary>
internal static class Wording
{
    private const int MaxNamed = 8;
    private const int MaxQuotedLength = 80;

    /// <summary>A choice as users write it in settings and read it in updates.</summary>
    public static string Name(Enum choice) => choice.ToString().ToLowerInvariant();

    public static string Quote(ReadOnlySpan<char> text) =>
        text.Length > MaxQuotedLength ? $"'{Plain(text[..MaxQuotedLength])}…'" : $"'{Plain(text)}'";

    /// <summary>Users' text on one line, and unable to steer a terminal.</summary>
    public static string Plain(ReadOnlySpan<char> text) =>
        string.Concat(text.ToString().EnumerateRunes().Select(rune => IsInvisible(rune.Value) ? $"\\u{rune.Value:x4}" : rune.ToString()));

    /// <summary>The first few names in quotes, so that a message stays readable with 1,000 classes.</summary>
    public static string List(IReadOnlyCollection<string> names) => List(names, name => Quote(name));

    public static string List<T>(IReadOnlyCollection<T> items, Func<T, string> describe) =>
        string.Join(", ", items.Take(MaxNamed).Select(describe)) + (items.Count > MaxNamed ? $" and {items.Count - MaxNamed} more" : "");

    public static string Percent(double share) => FormattableString.Invariant($"{100 * share:0.#}%");

    // Control codes, line separators and the marks that reverse the direction of text.
    private static bool IsInvisible(int code) =>
        code is < 0x20 or (>= 0x7F and < 0xA0) or (>= 0x2028 and <= 0x202E) or (>= 0x2066 and <= 0x2069);
}
