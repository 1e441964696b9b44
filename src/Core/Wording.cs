using System.Text.RegularExpressions;

namespace StreamCal.Core;

/// <summary>How names and numbers appear in messages.</summary>
internal static partial class Wording
{
    private const int MaxNamed = 8;
    private const int MaxNameLength = 80;

    /// <summary>A choice as users write it in settings and read it in updates.</summary>
    public static string Name(Enum choice) => choice.ToString().ToLowerInvariant();

    /// <summary>A user's name for something: short, on one line, and unable to steer a terminal.</summary>
    public static string Quote(string name)
    {
        string shown = name.Length > MaxNameLength ? name[..MaxNameLength] + "…" : name;
        return $"'{Invisible().Replace(shown, match => $"\\u{(int)match.Value[0]:x4}")}'";
    }

    /// <summary>The first few names in quotes, so that a message stays readable with 1,000 classes.</summary>
    public static string List(IReadOnlyCollection<string> names) => List(names, Quote);

    public static string List<T>(IReadOnlyCollection<T> items, Func<T, string> describe) =>
        string.Join(", ", items.Take(MaxNamed).Select(describe)) + (items.Count > MaxNamed ? $" and {items.Count - MaxNamed} more" : "");

    public static string Percent(double share) => FormattableString.Invariant($"{100 * share:0.#}%");

    // Control codes, line separators and the marks that reverse the direction of text.
    [GeneratedRegex(@"[\p{Cc}\u2028-\u202E\u2066-\u2069]")]
    private static partial Regex Invisible();
}
