using StreamCal.Core;
using StreamCal.Formats.Tables;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Events;

/// <summary>Reads the rows of an events file as events of a reservoir's model.</summary>
internal sealed class EventRows
{
    private readonly EventFile file;
    private readonly Schema schema;
    private readonly bool needsLabels;
    private readonly FeatureCells features;
    private readonly ProbabilityCells probabilities;
    private readonly int[]? classOfColumn;

    public EventRows(EventFile file, Schema schema, bool needsLabels)
    {
        this.file = file;
        this.schema = schema;
        this.needsLabels = needsLabels;
        file.RequireProbabilities(() =>
            ClassNames.Sets([.. file.Roles.Features.Where(column => !schema.Columns.Contains(column.Name))], schema.Classes));
        features = new FeatureCells(file, schema);
        probabilities = new ProbabilityCells(file.Table, file.Roles);
        classOfColumn = file.Roles is { PackedProbabilities: null, ProbabilitiesAreListed: false } ? MatchClasses() : null;
    }

    /// <summary>Whether a row whose label is missing is an event without one. If not, it is rejected.</summary>
    public bool AllowsMissingLabels { get; init; }

    public IEnumerable<DecodedEvent> Read(Action<string> reject)
    {
        // Where rows leave out their nulls, the first label can come at any row.
        bool labelsMayCome = AllowsMissingLabels && file.Table.IsSparse;
        if (needsLabels && file.Roles.Label is null && !labelsMayCome)
        {
            throw file.Refusal(
                $"There is no column {Wording.Quote(file.Settings.Label)}, and this needs the true labels. Add it, or set 'label-column'.");
        }

        return file.Read(Decode, reject);
    }

    private DecodedEvent Decode(EventTags tags)
    {
        float[] values = features.Read();
        tags.Label = needsLabels && file.Roles.Label is { } column ? ReadLabel(column) : null;
        return DecodedEvent.Of(schema, values, ReadProbabilities(), tags);
    }

    private int? ReadLabel(int column)
    {
        ReadOnlySpan<char> cell = file.Table[column];
        bool isMissing = Numbers.IsMissing(cell) && !schema.Classes.Contains(cell);
        return isMissing && AllowsMissingLabels ? null : schema.ClassOf(cell);
    }

    private double[] ReadProbabilities()
    {
        if (file.Roles.PackedProbabilities is { } packed)
        {
            ReadOnlySpan<byte> json = file.Table.Nested(packed);
            return json.IsEmpty ? probabilities.ReadPacked().InClassOrder(schema) : ProbabilityJson.Read(json, schema);
        }

        double[] cells = probabilities.ReadColumns();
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

    private int[] MatchClasses()
    {
        Column[] given = file.Roles.Probabilities;
        int[] found = Array.ConvertAll(given, column => schema.Classes.Find(column.Name));
        string[] unknown =
            [.. given.Where((_, at) => found[at] == NameIndex.None || Array.IndexOf(found, found[at]) < at).Select(each => each.Name)];
        if (unknown.Length > 0)
        {
            throw file.Refusal($"There are probabilities of {Wording.List(unknown)}, and the reservoir's classes are "
                + $"{Wording.List(schema.Classes.Names)}. Use the same classes in both, or name them all in 'classes'. "
                + probabilities.Origin());
        }

        string[] absent = [.. schema.Classes.Names.Where((_, label) => !found.Contains(label))];
        if (absent.Length > 0 && schema.Classes.Count > 2)
        {
            throw file.Refusal($"There are no probabilities of {Wording.List(absent)}. Add a column for each class of the reservoir.");
        }

        return found;
    }
}
