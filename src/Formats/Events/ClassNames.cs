using System.Text.RegularExpressions;
using StreamCal.Formats.Tables;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Events;

/// <summary>How libraries name the probability of a class: "yes", "proba_yes", "probability(yes)", "yes_prob", "p1", "LABEL_1".</summary>
internal static partial class ClassNames
{
    /// <summary>The class in such a name, or null if it has no such prefix or suffix.</summary>
    public static string? WithoutAffix(string name) =>
        Affixed().Match(name) is { Success: true } match ? match.Groups["class"].Value : null;

    /// <summary>The class that a name stands for, by itself or without its affix.</summary>
    public static int Find(string name, NameIndex classes)
    {
        int label = classes.Find(name.AsSpan().Trim());
        return label == NameIndex.None && WithoutAffix(name) is { } inner ? classes.Find(inner) : label;
    }

    /// <summary>Each set of columns that are named in one style, and for every class. They come named for their classes.</summary>
    public static IEnumerable<Column[]> Sets(IReadOnlyList<Column> columns, NameIndex classes) => AffixedSets(columns)
        .Prepend([.. columns.Where(column => classes.Contains(column.Name))])
        .Where(set => set.Length > 1 && set.Select(column => classes.Find(column.Name)).Except([NameIndex.None]).Count() == classes.Count);

    /// <summary>Each set of several columns that have one affix. They come named for their classes.</summary>
    public static IEnumerable<Column[]> AffixedSets(IReadOnlyList<Column> columns) => columns
        .Select(column => (Column: column, Class: Affixed().Match(column.Name).Groups["class"]))
        .Where(each => each.Class.Success)
        .GroupBy(each => each.Column.Name.Remove(each.Class.Index, each.Class.Length), each => each.Column with { Name = each.Class.Value })
        .Select(set => set.ToArray())
        .Where(set => set.Length > 1);

    [GeneratedRegex(
        @"^(?:(?:predict_proba|probability|proba|prob|score|\.pred|p)(?:[_ .:-](?<class>.+)|\((?<class>.+)\))"
            + "|(?:p|label_)(?<class>[0-9]+)|(?<class>.+)[_ .-](?:probability|proba|prob))$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Affixed();
}
