using StreamCal.Core;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Tables;

/// <summary>The files of a folder as one table, with one open at a time. Their columns are matched by name.</summary>
internal sealed class PartsTable : Table
{
    private readonly string folder;
    private readonly string[] parts;
    private readonly Func<string, InputFile> open;
    private readonly ColumnSettings settings;
    private readonly List<string> columns = [];
    private readonly Dictionary<string, int> columnOfName = [];
    private readonly Dictionary<int, int> partColumnOf = [];
    private readonly Dictionary<int, string> partitionValueOf = [];
    private InputFile file = null!;
    private Table part = null!;
    private int partNumber = -1;
    private int matchedColumns;

    public PartsTable(string folder, ColumnSettings settings, Func<string, InputFile> open)
    {
        this.folder = folder;
        this.settings = settings;
        this.open = open;
        if (Directory.Exists(Path.Combine(folder, "_delta_log")))
        {
            throw new InputException("This is a Delta table, whose files include deleted rows. Write it out as plain Parquet.");
        }

        parts = FolderParts.Of(folder);
        if (parts.Length == 0)
        {
            throw new InputException("This is a folder with no parts of a table in it. Name a file, or a folder of parts.");
        }

        // Spark's first part often has no rows, and then there is nothing to preview in it.
        do
        {
            OpenNextPart();
        }
        while (partNumber + 1 < parts.Length && !HasRows(part));
    }

    public override IReadOnlyList<string> Columns => columns;

    public override string Place => $"{file.Name}, {part.Place}";

    public override DecimalMark Mark => part.Mark;

    public override bool IsSparse => part.IsSparse;

    public override bool CanNest => part.CanNest;

    public override double? Progress => (double)partNumber / parts.Length;

    public override ReadOnlySpan<char> this[int column] =>
        partColumnOf.TryGetValue(column, out int inPart) ? part[inPart] : partitionValueOf.GetValueOrDefault(column);

    public override bool Has(int column) => !partColumnOf.TryGetValue(column, out int inPart) || part.Has(inPart);

    public override ReadOnlySpan<byte> Nested(int column) =>
        partColumnOf.TryGetValue(column, out int inPart) ? part.Nested(inPart) : default;

    public override double ReadPlainNumber(int column) =>
        partColumnOf.TryGetValue(column, out int inPart) ? part.ReadPlainNumber(inPart) : double.NaN;

    public override void Preview(Action visit) => part.Preview(visit);

    public override bool MoveNext()
    {
        while (!file.Guard(part.MoveNext))
        {
            if (partNumber + 1 == parts.Length)
            {
                return false;
            }

            OpenNextPart();
        }

        MatchNewColumns();
        Fault = part.Fault;
        return true;
    }

    public override void Dispose() => file.Dispose();

    private static bool HasRows(Table table)
    {
        bool hasRows = false;
        table.Preview(() => hasRows = true);
        return hasRows || !table.CanNest || table.IsSparse;
    }

    private void OpenNextPart()
    {
        file?.Dispose();
        partNumber++;
        file = open(parts[partNumber]);
        try
        {
            part = file.ReadUnmapped(settings);
            MatchPart();
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    private void MatchPart()
    {
        int earlierColumns = columns.Count;
        partColumnOf.Clear();
        partitionValueOf.Clear();
        matchedColumns = 0;
        MatchNewColumns();
        if (earlierColumns > 0 && !partColumnOf.Keys.Any(column => column < earlierColumns))
        {
            throw new InputException("It has none of the columns of the parts before it. Keep only the parts of one table in the folder, "
                + "each with a header.").At(file.Name);
        }

        foreach ((string name, string value) in FolderParts.PartitionsOf(folder, parts[partNumber]))
        {
            partitionValueOf[ColumnOf(name)] = value;
        }
    }

    private void MatchNewColumns()
    {
        for (; matchedColumns < part.Columns.Count; matchedColumns++)
        {
            string name = part.Columns[matchedColumns];
            if (!partColumnOf.TryAdd(ColumnOf(name), matchedColumns) && name.Length > 0)
            {
                throw new InputException($"Several columns are named {Wording.Quote(name)}. Give each its own name.").At(file.Name);
            }
        }
    }

    private int ColumnOf(string name)
    {
        if (columnOfName.TryAdd(name, columns.Count))
        {
            columns.Add(name);
        }

        return columnOfName[name];
    }
}
