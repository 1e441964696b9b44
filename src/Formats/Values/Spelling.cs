using StreamCal.Core;

namespace StreamCal.Formats.Values;

/// <summary>Finds the word that a user probably meant.</summary>
internal static class Spelling
{
    /// <summary>"Did you mean …?" where one choice is near, else the list of choices.</summary>
    public static string Suggest(string given, IReadOnlyCollection<string> choices) =>
        Nearest(given, choices) is { } nearest ? $"Did you mean {Wording.Quote(nearest)}?" : $"Use one of {Wording.List(choices)}.";

    public static string? Nearest(string given, IEnumerable<string> choices) => given.Length > 64 ? null : choices
        .Select(choice => (Choice: choice, Edits: Edits(given.ToLowerInvariant(), choice.ToLowerInvariant())))
        .Where(each => each.Edits <= Math.Max(given.Length > 3 ? 2 : 1, given.Length / 3))
        .OrderBy(each => each.Edits)
        .FirstOrDefault().Choice;

    private static int Edits(string from, string to)
    {
        int[] row = [.. Enumerable.Range(0, to.Length + 1)];
        foreach (char letter in from)
        {
            int diagonal = row[0];
            row[0]++;
            for (int at = 1; at < row.Length; at++)
            {
                int byReplacing = diagonal + (letter == to[at - 1] ? 0 : 1);
                int byInsertingOrDeleting = Math.Min(row[at], row[at - 1]) + 1;
                diagonal = row[at];
                row[at] = Math.Min(byReplacing, byInsertingOrDeleting);
            }
        }

        return row[^1];
    }
}
