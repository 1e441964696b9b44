using StreamCal.Formats.Values;

namespace StreamCal.Formats.Tables;

/// <summary>
/// A dump of a team's own messages, with each part that 'fields' points to under its usual name. A path that the first rows do not
/// have is passed over, so one set of settings reads both such a dump and a reservoir in the usual shape.
/// </summary>
internal sealed class MappedTable : Table
{
    private readonly Table source;
    private readonly ColumnSettings settings;
    private readonly List<string> names = [];
    private readonly List<(int Column, JsonPath? Path)> origins = [];
    private readonly HashSet<int> mappedColumns = [];
    private readonly HashSet<string> mappedNames = [];
    private int seenColumns;

    public MappedTable(Table source, ColumnSettings settings)
    {
        this.source = source;
        this.settings = settings;
        foreach (MappedField field in settings.Fields.All.Where(field => !field.Path.IsRoot))
        {
            Map(field);
        }

        AddUnmappedColumns();
    }

    public override IReadOnlyList<string> Columns => names;

    public override string Place => source.Place;

    public override DecimalMark Mark => source.Mark;

    public override bool IsSparse => source.IsSparse;

    public override bool CanNest => source.CanNest || origins.Exists(origin => origin.Path is not null);

    public override double? Progress => source.Progress;

    public override ReadOnlySpan<char> this[int column] =>
        origins[column] is (var inSource, null) ? source[inSource] : JsonText.AsCell(Json(origins[column])).AsSpan().Trim();

    public override bool Has(int column) => source.Has(origins[column].Column);

    public override ReadOnlySpan<byte> Nested(int column)
    {
        ReadOnlySpan<byte> json = Json(origins[column]);
        return JsonText.IsNested(json) ? json : default;
    }

    public override double ReadPlainNumber(int column) => origins[column] is (var inSource, null) ? source.ReadPlainNumber(inSource)
        : JsonText.TryGetNumber(Json(origins[column]), out double number) ? number
        : double.NaN;

    public override void Preview(Action visit) => source.Preview(visit);

    public override bool MoveNext()
    {
        bool hasRow = source.MoveNext();
        Fault = source.Fault;
        AddUnmappedColumns();
        return hasRow;
    }

    public override void Dispose() => source.Dispose();

    private ReadOnlySpan<byte> Json((int Column, JsonPath? Path) origin)
    {
        try
        {
            return origin.Path is null ? source.Nested(origin.Column) : origin.Path.Find(source.Packed(origin.Column));
        }
        catch (Exception error) when (LenientJson.IsSyntaxError(error))
        {
            // A string on the path looked like JSON and was not, so the path leads nowhere.
            return default;
        }
    }

    private void Map(MappedField field)
    {
        string name = settings.ColumnFor(field.Part);
        string path = field.Path.Dotted;
        int before = names.Count;
        for (int column = 0; column < source.Columns.Count && path.Length > 0; column++)
        {
            string given = source.Columns[column].Trim();
            if (given == path || given == field.Path.Text)
            {
                AddMapped(name, column, null);
            }
            else if (path.StartsWith(given + '.', StringComparison.Ordinal))
            {
                AddIfPreviewed(name, column, new JsonPath(path[(given.Length + 1)..]));
            }
            else if (given.StartsWith(path, StringComparison.Ordinal) && FlattenedName(field.Part, name, given[path.Length..]) is { } inner)
            {
                AddMapped(inner, column, null);
            }
        }

        if (names.Count > before || path.Length == 0)
        {
            mappedNames.Add(NameIndex.Loose(name));
        }
    }

    /// <summary>The usual name of a column that pandas' json_normalize, or the like, made of one item of the part.</summary>
    private string? FlattenedName(string part, string name, string item) => (part, item) switch
    {
        (FieldMap.Features or FieldMap.Probabilities, ['[', ..]) => name + item,
        (FieldMap.Features, ['.', .. var feature]) => feature,
        (FieldMap.Probabilities, ['.', .. var className]) => settings.ProbabilityPrefix + className,
        _ => null,
    };

    private void AddIfPreviewed(string name, int column, JsonPath path)
    {
        bool isThere = false;
        bool isNested = false;
        source.Preview(() =>
        {
            isThere = isThere || !Json((column, path)).IsEmpty;
            isNested = isNested || !source.Packed(column).IsEmpty;
        });

        // An id, time or label may be absent from all of the first rows.
        bool isOptional = name != FieldMap.Features && name != settings.ColumnFor(FieldMap.Probabilities);
        if (isThere || (isNested && isOptional))
        {
            AddMapped(name, column, path);
        }
    }

    private void AddMapped(string name, int column, JsonPath? path)
    {
        mappedColumns.Add(column);
        names.Add(name);
        origins.Add((column, path));
    }

    private void AddUnmappedColumns()
    {
        for (; seenColumns < source.Columns.Count; seenColumns++)
        {
            string name = source.Columns[seenColumns];
            MappedField? late = Array.Find(settings.Fields.All, field => field.Path.Dotted == name && name.Length > 0);
            if (mappedColumns.Contains(seenColumns) || (late is null && mappedNames.Contains(NameIndex.Loose(name))))
            {
                continue;
            }

            // Once the path of the features is known, what else a message holds is of no interest.
            name = late is null ? name : settings.ColumnFor(late.Part);
            if (!mappedNames.Contains(FieldMap.Features) || settings.HasRole(name))
            {
                names.Add(name);
                origins.Add((seenColumns, null));
            }
        }
    }
}
