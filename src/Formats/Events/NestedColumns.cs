using StreamCal.Formats.Values;

namespace StreamCal.Formats.Events;

/// <summary>The columns that one list of features fills, and the fewest items that the reservoir's lists have.</summary>
internal sealed record FeatureList(int[] Columns, int MinLength);

/// <summary>The lists and objects that a reservoir's columns are parts of, as their names show: "emb[0]", "image.width".</summary>
internal sealed class NestedColumns
{
    private readonly NameIndex groups;
    private readonly FeatureList?[] lists;

    public NestedColumns(FeatureColumn[] columns)
    {
        Dictionary<string, int> columnOfName = [];
        HashSet<string> names = [];
        for (int column = 0; column < columns.Length; column++)
        {
            string name = columns[column].Name;
            columnOfName.TryAdd(name, column);
            names.UnionWith(Enumerable.Range(0, name.Length).Where(at => at > 0 && name[at] is ('.' or '[')).Select(at => name[..at]));
        }

        groups = new NameIndex([.. names]);
        lists = [.. groups.Names.Select(group => ListOf(group, columnOfName, columns))];
    }

    public bool IsEmpty => groups.Count == 0;

    /// <summary>Whether some columns are parts of a list or object of this name.</summary>
    public bool Contains(string name) => groups.Contains(name);

    /// <summary>The list of this name, if its items are columns.</summary>
    public FeatureList? ListOf(string name) => groups.Find(name) is not NameIndex.None and var group ? lists[group] : null;

    private static FeatureList? ListOf(string name, Dictionary<string, int> columnOfName, FeatureColumn[] columns)
    {
        List<int> items = [];
        while (columnOfName.TryGetValue($"{name}[{items.Count}]", out int column))
        {
            items.Add(column);
        }

        // A list that ends early leaves its last items missing more often than its first.
        int minLength = items.TakeWhile(item => columns[item].MissingShare <= columns[items[0]].MissingShare).Count();
        return items.Count == 0 ? null : new FeatureList([.. items], minLength);
    }
}
