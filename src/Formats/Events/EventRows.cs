using StreamCal.Formats.Tables;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Events;

/// <summary>Matches the columns of an events file to a reservoir's by name, and reads its rows as events.</summary>
internal sealed class EventRows
{
    private readonly EventFile file;
    private readonly Schema schema;
    private readonly int[] featureColumns;
    private readonly double[] numbers;
    private readonly int[]? classOfColumn;
    private readonly int? labelColumn;

    public EventRows(EventFile file, Schema schema, bool needsLabels)
    {
        (this.file, this.schema) = (file, schema);
        featureColumns = MatchFeatures();
        numbers = new double[featureColumns.Length];
        classOfColumn = file.Roles.ProbabilitiesAreListed ? null : MatchClasses();
        labelColumn = !needsLabels ? null : file.Roles.Label ?? throw file.Refusal(
            $"There is no column {Quoting.Quote(file.Settings.Label)}, and this needs the true labels. Add it, or set 'label-column'.");
    }

    /// <summary>Whether a row whose label is missing is an event without one. If not, it is rejected.</summary>
    public bool AllowsMissingLabels { get; init; }

    public IEnumerable<DecodedEvent> Read(Action<string> reject) => file.Read(Decode, reject);

    private DecodedEvent Decode(EventTags tags)
    {
        Table table = file.Table;
        float[] features = schema.NewFeatures();
        table.ReadPlainNumbers(featureColumns, numbers);
        for (int column = 0; column < featureColumns.Length; column++)
        {
            if (double.IsNaN(numbers[column]))
            {
                schema.Set(features, column, table[featureColumns[column]], table.Mark);
            }
            else
            {
                schema.Set(features, column, numbers[column]);
            }

            if (schema.IsUnseen(features, column))
            {
                string name = Quoting.Quote(schema.Columns.Names[column]), value = Quoting.Quote(table[featureColumns[column]]);
                file.WarnOnce(name, $"The reservoir's {name} has no value {value}, so it counts as none of them. Check its spelling.");
            }
        }

        tags.Label = labelColumn is { } label ? ReadLabel(label) : null;
        return DecodedEvent.Of(schema, features, InClassOrder(ProbabilityCheck.Cells(table, file.Roles.Probabilities)), tags);
    }

    private int? ReadLabel(int column)
    {
        ReadOnlySpan<char> cell = file.Table[column];
        bool isMissing = Numbers.IsMissing(cell) && schema.Classes.Find(cell) == NameIndex.None;
        return isMissing && AllowsMissingLabels ? null : schema.ClassOf(cell);
    }

    private double[] InClassOrder(double[] cells)
    {
        if (classOfColumn is null)
        {
            return ProbabilityCheck.OfList(cells, schema.Classes.Count);
        }

        double[] values = new double[schema.Classes.Count];
        Array.Fill(values, double.NaN);
        for (int at = 0; at < cells.Length; at++)
        {
            values[classOfColumn[at]] = cells[at];
        }

        return ProbabilityCheck.OfNamed(values);
    }

    private int[] MatchFeatures()
    {
        Column[] given = file.Roles.Features;
        var names = new NameIndex([.. given.Select(column => column.Name)]);
        int[] found = [.. schema.Columns.Names.Select(name => names.Find(name))];
        if (found.Contains(NameIndex.None) && file.Roles.ListedFeatures.Length == found.Length)
        {
            return [.. file.Roles.ListedFeatures.Select(column => column.Index)];
        }

        string[] absent = [.. schema.Columns.Names.Where((_, at) => found[at] == NameIndex.None || Array.IndexOf(found, found[at]) < at)];
        string[] extra = [.. names.Names.Where((_, at) => !found.Contains(at))];
        if (absent.Length > 0)
        {
            throw file.Refusal($"The reservoir has the features {Quoting.List(absent)}, and this file does not. "
                + (Spelling.Nearest(absent[0], extra) is { } near ? $"Is {Quoting.Quote(near)} misspelt? " : "")
                + "Add them, or list them in 'ignore'.");
        }

        if (extra.Length > 0)
        {
            file.Warn($"The columns {Quoting.List(extra)} are not in the reservoir, and are left out. List them in 'ignore' to say so.");
        }

        var all = new NameIndex(file.Table.Columns);
        foreach (string ignored in file.Settings.Ignore.Where(name => all.Find(name) == NameIndex.None))
        {
            if (Spelling.Nearest(ignored, schema.Columns.Names) is { } used)
            {
                file.Warn($"'ignore' names {Quoting.Quote(ignored)}, which is no column here. Did you mean {Quoting.Quote(used)}?");
            }
        }

        return [.. found.Select(at => given[at].Index)];
    }

    private int[] MatchClasses()
    {
        Column[] given = file.Roles.Probabilities;
        int[] found = [.. given.Select(column => schema.Classes.Find(column.Name))];
        string[] unknown =
            [.. given.Where((_, at) => found[at] == NameIndex.None || Array.IndexOf(found, found[at]) < at).Select(each => each.Name)];
        string[] absent = [.. schema.Classes.Names.Where((_, label) => !found.Contains(label))];
        return unknown.Length > 0
            ? throw file.Refusal($"There are probabilities of {Quoting.List(unknown)}, and the reservoir's classes are "
                + $"{Quoting.List(schema.Classes.Names)}. Use the same classes in both, or name them all in 'classes'.")
            : absent.Length > 0 && schema.Classes.Count > 2
            ? throw file.Refusal($"There are no probabilities of {Quoting.List(absent)}. Add a column for each class of the reservoir.")
            : found;
    }
}
