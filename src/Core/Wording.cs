namespace StreamCal.Core;

internal static class Wording
{
    private const int MaxNamed = 8;

    /// <summary>A choice as users write it in settings and read it in updates.</summary>
    public static string Name(Enum choice) => choice.ToString().ToLowerInvariant();

    /// <summary>The first few names in quotes, so that a message stays readable with 1,000 classes.</summary>
    public static string List(IReadOnlyCollection<string> names) =>
        string.Join(", ", names.Take(MaxNamed).Select(name => $"'{name}'"))
        + (names.Count > MaxNamed ? $" and {names.Count - MaxNamed} more" : "");
}
