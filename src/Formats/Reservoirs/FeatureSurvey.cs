using StreamCal.Core;
using StreamCal.Formats.Events;
using StreamCal.Formats.Tables;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Reservoirs;

/// <summary>
/// Watches a reservoir's feature columns go by, and finds the features in them: one in most, and many in a list or object.
/// </summary>
internal sealed class FeatureSurvey
{
    private readonly Table table;
    private readonly ColumnRoles roles;
    private readonly NameIndex textColumns;
    private readonly List<ColumnSurvey> surveys = [];
    private readonly Dictionary<string, ColumnSurvey> surveyOfName = [];
    private readonly HashSet<string> nestedNames = [];
    private readonly HashSet<ColumnSurvey> dropped = [];
    private readonly JsonVisitor visitPart;
    private ColumnSurvey?[] surveyOfColumn = [];
    private ColumnSurvey[] packedColumns = [];
    private int[] cells = [];
    private double[] numbers = [];
    private FeatureValues row = new(0);
    private int source;
    private long rowsSeen;
    private bool isPastLastRow;

    public FeatureSurvey(Table table, ColumnRoles roles, ColumnSettings settings)
    {
        this.table = table;
        this.roles = roles;
        textColumns = new NameIndex(settings.SegmentBy is { } segment ? [.. settings.Text.Union([segment])] : settings.Text);
        visitPart = VisitPart;
    }

    /// <summary>
    /// The features, in the order of the file's columns. Where each row names its own, they are in the order of first appearance.
    /// </summary>
    public ColumnSurvey[] Features
    {
        get
        {
            IEnumerable<ColumnSurvey> kept = surveys.Where(survey => !dropped.Contains(survey) && !IsNullOfNested(survey));
            return [.. table.IsSparse ? kept : kept.OrderBy(survey => survey.Source)];
        }
    }

    /// <summary>The first value inside a nested column that was left out for having the name of the time.</summary>
    public (string Name, string Value)? NestedTime { get; private set; }

    public FeatureValues ReadRow()
    {
        if (cells.Length < roles.Features.Count)
        {
            cells = [.. roles.Features.Select(column => column.Index)];
            numbers = new double[cells.Length];
            Array.Resize(ref surveyOfColumn, cells.Length);
        }

        row = new FeatureValues(Math.Max(surveys.Count, cells.Length));
        table.ReadPlainNumbers(cells, numbers);
        for (int at = 0; at < cells.Length; at++)
        {
            if (surveyOfColumn[at] is { } survey && !double.IsNaN(numbers[at]))
            {
                survey.See(row, numbers[at]);
            }
            else if (table.Has(cells[at]))
            {
                ReadCell(at);
            }
        }

        rowsSeen++;
        return row;
    }

    /// <summary>Says that this column is no feature after all.</summary>
    public void Drop(ColumnSurvey survey) => dropped.Add(survey);

    /// <summary>
    /// Splits the columns that hold the text of vectors or maps. It takes all the rows to tell those from categories such as "[0, 10]".
    /// </summary>
    public void Unpack(FeatureValues[] rows)
    {
        isPastLastRow = true;
        packedColumns = Array.FindAll(Features, survey => survey.IsPacked(rows));
        dropped.UnionWith(packedColumns);
        int firstPart = surveys.Count;
        Array.ForEach(rows, Unpack);
        surveys[firstPart..].ForEach(part => part.RowsWatched = rows.Length);
    }

    /// <summary>Splits those columns in one more row. A row that has been split is left as it is.</summary>
    public void Unpack(FeatureValues values)
    {
        row = values;
        foreach (ColumnSurvey packed in packedColumns)
        {
            source = packed.Source;
            UnpackCell(packed);
        }
    }

    /// <summary>What each of <see cref="Features"/> is. Every fault is reported at once.</summary>
    public FeatureColumn[] Conclude(FeatureValues[] rows, List<string> warnings)
    {
        FeatureColumn[] columns = Conclude(rows, keepsCommonOnly: false, warnings);
        if (Width(columns) > Limits.Features)
        {
            columns = Conclude(rows, keepsCommonOnly: true, []);
        }

        return Width(columns) <= Limits.Features ? columns : throw new InputException(
            $"One-hot encoding gives {Width(columns)} features, past the limit of {Limits.Features}. Put text columns in 'ignore'.");
    }

    private static int Width(FeatureColumn[] columns) => columns.Sum(column => column.Categories?.Count ?? 1);

    private static void CheckRoom(int count, string name)
    {
        if (count >= Limits.Features)
        {
            throw new InputException($"With {Wording.Quote(name)}, the features are past the limit of {Limits.Features}. "
                + "Use a shorter embedding, or put columns in 'ignore'.");
        }
    }

    private FeatureColumn[] Conclude(FeatureValues[] rows, bool keepsCommonOnly, List<string> warnings)
    {
        List<FeatureColumn> columns = [];
        List<string> problems = [];
        foreach (ColumnSurvey survey in Features)
        {
            try
            {
                columns.Add(survey.Conclude(rows, survey.RowsWatched ?? rowsSeen, keepsCommonOnly, warnings.Add));
            }
            catch (InputException error)
            {
                problems.Add(error.Message);
            }
        }

        const int MaxProblems = 20;
        InputException.ThrowIfAny(problems.Take(MaxProblems));
        return [.. columns];
    }

    // A null in place of a list is no feature of its own. In the first lines of JSON it has always been one, and fingerprints rest on that.
    private bool IsNullOfNested(ColumnSurvey survey) =>
        survey.IsEmpty && nestedNames.Contains(survey.Name) && !(table.IsSparse && survey.FirstRow < Table.PreviewRows);

    private void ReadCell(int at)
    {
        Column column = roles.Features[at];
        source = column.Index;
        if (table.Nested(source) is { IsEmpty: false } json)
        {
            JsonTree.Walk(column.Name, json, visitPart);
            return;
        }

        surveyOfColumn[at] ??= surveyOfName.GetValueOrDefault(column.Name) ?? Add(column.Name);
        surveyOfColumn[at]!.See(row, table[source], table.Mark, table);
    }

    private void UnpackCell(ColumnSurvey packed)
    {
        if (row.Text(packed.Slot) is { } text && !Numbers.IsMissing(text))
        {
            byte[] json = PackedText.ToJsonList(text) ?? throw PackedText.NotAList(text).At($"column {Wording.Quote(packed.Name)}");
            row.Set(packed.Slot, text: null);
            JsonTree.Walk(packed.Name, json, visitPart);
        }
    }

    private bool VisitPart(string name, ReadOnlySpan<byte> json)
    {
        if (JsonText.IsNested(json))
        {
            return nestedNames.Contains(name) || (roles.IsFeature(name) && AddNested(name));
        }

        if (!surveyOfName.TryGetValue(name, out ColumnSurvey? survey) && roles.IsFeature(name))
        {
            survey = Add(name);
        }
        else if (survey is null && NestedTime is null && roles.IsTime(name))
        {
            NestedTime = (name, JsonText.AsCell(json));
        }

        if (JsonText.TryGetNumber(json, out double number))
        {
            survey?.See(row, number);
        }
        else
        {
            survey?.See(row, JsonText.AsCell(json).AsSpan().Trim(), DecimalMark.Point, isPastLastRow ? null : table);
        }

        return false;
    }

    private bool AddNested(string name)
    {
        CheckRoom(nestedNames.Count, name);
        return nestedNames.Add(name);
    }

    private ColumnSurvey Add(string name)
    {
        // Columns that turn out to be the probabilities, or to be packed, have a survey and are no feature.
        CheckRoom(surveys.Count - Limits.Classes, name);
        var survey = new ColumnSurvey(name, surveys.Count, source, textColumns.Contains(name)) { FirstRow = rowsSeen };
        surveys.Add(survey);
        surveyOfName[name] = survey;
        return survey;
    }
}
