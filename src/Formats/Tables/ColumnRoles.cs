using StreamCal.Core;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Tables;

internal readonly record struct Column(int Index, string Name);

/// <summary>Sorts a file's columns into label, id, time, probabilities and features.</summary>
internal sealed class ColumnRoles
{
    // Their places among the tags' names.
    private const int LabelTag = 0, IdTag = 1, TimeTag = 2;

    private readonly Table table;
    private readonly ColumnSettings settings;
    private readonly NameIndex ignored;
    private readonly NameIndex tagNames;
    private readonly List<Column> features = [];
    private int sortedColumns;

    public ColumnRoles(Table table, ColumnSettings settings)
    {
        this.table = table;
        this.settings = settings;
        ignored = new NameIndex(settings.Ignore);
        tagNames = new NameIndex([settings.Label, settings.ColumnFor(FieldMap.Id), settings.ColumnFor(FieldMap.Time)]);
        sortedColumns = table.Columns.Count;
        for (int column = 0; column < sortedColumns; column++)
        {
            string name = table.Columns[column].Trim();
            if (!IsLeftOut(name))
            {
                features.Add(new Column(column, name));
            }
        }

        // A model's settings describe its events. Its labels come from elsewhere, and may have the usual names.
        Label = Take(settings.Label) ?? (settings.HoldsLabelsOnly ? Take(FieldMap.Label) : null);
        Id = settings.Id == ColumnSettings.NoColumn ? null : Take(settings.Id) ?? Take(FieldMap.Id);
        Time = settings.Time == ColumnSettings.NoColumn ? null : Take(settings.Time);
        Time ??= settings.Time is null || settings.HoldsLabelsOnly ? Take(FieldMap.Time) : null;
        TakeProbabilities();
    }

    public int? Label { get; private set; }

    public int? Id { get; private set; }

    public int? Time { get; private set; }

    /// <summary>The one column that holds all of a row's probabilities, if there is one.</summary>
    public int? PackedProbabilities { get; private set; }

    /// <summary>Columns of one probability each, and named for its class unless <see cref="ProbabilitiesAreListed"/>.</summary>
    public Column[] Probabilities { get; private set; } = [];

    /// <summary>Whether the columns are the items of one list, so that their order is all that names them.</summary>
    public bool ProbabilitiesAreListed { get; private set; }

    public bool HasProbabilities => PackedProbabilities is not null || Probabilities.Length > 0;

    /// <summary>Each is one feature, or holds a list or an object of them. <see cref="SortNewColumns"/> can add to their end.</summary>
    public IReadOnlyList<Column> Features => features;

    /// <summary>Whether this is the list that a message has its features in, spread over columns.</summary>
    public static bool IsListedFeature(Column column) => IsItemOf(FieldMap.Features, column);

    public static InputException NamedTwice(string name, int count) =>
        new($"{count} columns are named {Wording.Quote(name)}. Give each its own name.");

    /// <summary>Whether a part of a nested column is a feature, by the rules for the names of columns.</summary>
    public bool IsFeature(string name) => !IsLeftOut(name) && !tagNames.Contains(name);

    public bool IsTime(string name) => tagNames.Find(name) == TimeTag && !IsLeftOut(name);

    /// <summary>Where probabilities were looked for, and which settings say where they are.</summary>
    public string WhyNoProbabilities()
    {
        string columns = $"the columns are {Wording.List(table.Columns)}";
        return settings switch
        {
            _ when settings.Fields.PathOf(FieldMap.Probabilities) is { } path =>
                $"The first rows have no {Wording.Quote(path.Text)}, where 'fields' says that the probabilities are; {columns}. "
                + "Correct that setting.",
            { ProbabilityColumn: { } name } =>
                $"'probability-column' names {Wording.Quote(name)}, which is no column. {Spelling.Suggest(name, table.Columns)}",
            _ => $"No column starts with {Wording.Quote(settings.ProbabilityPrefix)}; {columns}. Add one column of probabilities "
                + "for each class, or say where they are with 'probability-prefix', 'probability-column' or 'fields'.",
        };
    }

    /// <summary>Takes in the columns that the present row has added.</summary>
    public void SortNewColumns()
    {
        while (sortedColumns < table.Columns.Count)
        {
            var column = new Column(sortedColumns, table.Columns[sortedColumns].Trim());
            sortedColumns++;
            if (!IsLeftOut(column.Name))
            {
                SortNew(column);
            }
        }
    }

    /// <summary>Makes these features the probabilities, under the names of their classes.</summary>
    public void TakeAsProbabilities(Column[] columns)
    {
        Probabilities = columns;
        HashSet<int> taken = [.. columns.Select(column => column.Index)];
        features.RemoveAll(column => taken.Contains(column.Index));
    }

    private static bool IsItemOf(string list, Column column) => column.Name.StartsWith(list + '[', StringComparison.Ordinal);

    // What pandas calls its index in CSV, after a round trip, and in Parquet.
    private static bool IsRowIndex(ReadOnlySpan<char> name)
    {
        const string Unnamed = "Unnamed: ", Level = "__index_level_";
        ReadOnlySpan<char> number = name.StartsWith(Unnamed, StringComparison.OrdinalIgnoreCase) ? name[Unnamed.Length..]
            : name.StartsWith(Level, StringComparison.OrdinalIgnoreCase) ? name[Level.Length..].TrimEnd('_')
            : default;
        return name.IsEmpty || (!number.IsEmpty && !number.ContainsAnyExceptInRange('.', '9'));
    }

    private bool IsLeftOut(ReadOnlySpan<char> name)
    {
        while (name.EndsWith(']') && name.LastIndexOf('[') is > 0 and var open && int.TryParse(name[(open + 1)..^1], out _))
        {
            name = name[..open];
        }

        return IsRowIndex(name) || ignored.Contains(name);
    }

    private void SortNew(Column column)
    {
        switch (tagNames.Find(column.Name))
        {
            case LabelTag:
                Label ??= column.Index;
                break;
            case IdTag:
                Id ??= column.Index;
                break;
            case TimeTag:
                Time ??= column.Index;
                break;
            case NameIndex.None when Probabilities.Length > 0 && settings.ClassOf(column.Name, loosely: false) is not null:
                throw new InputException(
                    $"{Wording.Quote(column.Name)} is not in the file's first rows. Give every row the probability of every class.");
            default:
                features.Add(column);
                break;
        }
    }

    private void TakeProbabilities()
    {
        // One column such as "p value" is a feature. Several, and none with the prefix itself, are a header written in words.
        Column[] prefixed = WithPrefix(loosely: false);
        if (prefixed.Length == 0 && WithPrefix(loosely: true) is { Length: > 1 } inWords)
        {
            prefixed = inWords;
        }

        string listName = settings.ColumnFor(FieldMap.Probabilities);
        if (settings.ProbabilityColumn is not null || table.CanNest || prefixed.Length == 0)
        {
            PackedProbabilities = Take(listName);
        }

        if (PackedProbabilities is null)
        {
            Column[] listed = [.. features.Where(column => IsItemOf(listName, column))];
            ProbabilitiesAreListed = listed.Length > 0;
            Column[] columns = ProbabilitiesAreListed ? listed : prefixed;
            Array.ForEach(columns, column => CheckNamedOnce(table.Columns[column.Index].Trim()));
            TakeAsProbabilities(columns);
        }
    }

    private Column[] WithPrefix(bool loosely) =>
    [
        .. features
            .Where(column => settings.ClassOf(column.Name, loosely) is not null)
            .Select(column => column with { Name = settings.ClassOf(column.Name, loosely)! }),
    ];

    private int? Take(string? name)
    {
        int at = name is null ? NameIndex.None : new NameIndex(features.ConvertAll(column => column.Name)).Find(name);
        if (at == NameIndex.None)
        {
            return null;
        }

        Column taken = features[at];
        CheckNamedOnce(taken.Name);
        features.RemoveAt(at);
        return taken.Index;
    }

    private void CheckNamedOnce(string name)
    {
        int count = features.Count(column => column.Name == name);
        if (count > 1)
        {
            throw NamedTwice(name, count);
        }
    }
}
