using System.Text.RegularExpressions;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Tables;

internal readonly record struct Column(int Index, string Name);

/// <summary>Sorts a file's columns into label, id, time, probabilities and features.</summary>
internal sealed partial class ColumnRoles
{
    public ColumnRoles(IReadOnlyList<string> names, ColumnSettings settings)
    {
        var ignored = new NameIndex(settings.Ignore);
        List<Column> rest = [.. names.Select((name, at) => new Column(at, name.Trim()))
            .Where(column => !RowIndex().IsMatch(column.Name) && ignored.Find(ListItem().Replace(column.Name, "")) == NameIndex.None)];
        InputException.ThrowIfAny(rest.CountBy(column => column.Name).Where(name => name.Value > 1).Take(1)
            .Select(name => $"{name.Value} columns are named {Quoting.Quote(name.Key)}. Give each its own name."));
        (Label, Id, Time) = (Take(rest, settings.Label), Take(rest, "id"), Take(rest, "time"));

        // One column such as "p value" is a feature. Several, and none with the prefix itself, are a header written in words.
        bool loosely = !rest.Exists(column => settings.ClassOf(column.Name, false) is not null)
            && rest.Count(column => settings.ClassOf(column.Name, true) is not null) > 1;
        Column[] listed = [.. rest.Where(column => IsItemOf(ColumnSettings.Probabilities, column))];
        ProbabilitiesAreListed = listed.Length > 0;
        Probabilities = ProbabilitiesAreListed ? listed : [.. rest
            .Where(column => settings.ClassOf(column.Name, loosely) is not null)
            .Select(column => column with { Name = settings.ClassOf(column.Name, loosely)! })];
        HashSet<int> taken = [.. Probabilities.Select(column => column.Index)];
        Features = [.. rest.Where(column => !taken.Contains(column.Index))];
        ListedFeatures = [.. Features.Where(column => IsItemOf(ColumnSettings.Features, column))];
    }

    public int? Label { get; }

    public int? Id { get; }

    public int? Time { get; }

    /// <summary>Each is named for its class, unless <see cref="ProbabilitiesAreListed"/>.</summary>
    public Column[] Probabilities { get; }

    /// <summary>Whether the probabilities come from one list, so that their order is all that names them.</summary>
    public bool ProbabilitiesAreListed { get; }

    public Column[] Features { get; }

    /// <summary>The features that come from a list called "features", as in an event message.</summary>
    public Column[] ListedFeatures { get; }

    private static bool IsItemOf(string list, Column column) => column.Name.StartsWith(list + '[', StringComparison.Ordinal);

    private static int? Take(List<Column> columns, string name)
    {
        int at = new NameIndex(columns.ConvertAll(column => column.Name)).Find(name);
        if (at == NameIndex.None)
        {
            return null;
        }

        int index = columns[at].Index;
        columns.RemoveAt(at);
        return index;
    }

    // What pandas calls its index in CSV, after a round trip, and in Parquet.
    [GeneratedRegex(@"^(|Unnamed: [0-9.]+|__index_level_[0-9]+__)$", RegexOptions.IgnoreCase)]
    private static partial Regex RowIndex();

    [GeneratedRegex(@"(\[[0-9]+\])+$")]
    private static partial Regex ListItem();
}
