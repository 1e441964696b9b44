using StreamCal.Contracts;
using StreamCal.Core;
using StreamCal.Formats.Events;
using StreamCal.Formats.Tables;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Reservoirs;

/// <summary>Reads a reservoir in one pass. Every row is checked, and no more are held than will be used.</summary>
internal sealed class ReservoirFile
{
    private readonly Table table;
    private readonly ColumnSettings settings;
    private readonly ColumnRoles roles;
    private readonly ColumnSurvey[] surveys;
    private readonly ClassSurvey classes;
    private readonly PriorityQueue<Row, double> sample = new();

    private ReservoirFile(Table table, ColumnSettings settings)
    {
        (this.table, this.settings) = (table, settings);
        roles = new ColumnRoles(table.Columns, settings);
        InputException.ThrowIfAny(HeaderProblems());
        var text = new NameIndex(settings.Text);
        surveys = [.. roles.Features.Select(column => new ColumnSurvey(column.Name, isText: text.Find(column.Name) != NameIndex.None))];
        classes = new ClassSurvey(roles, table.Columns, settings);
    }

    public static (Reservoir Reservoir, Schema Schema) Read(InputFile file, ColumnSettings settings)
    {
        Table table = file.ReadTable(settings);
        return file.Guard(() => new ReservoirFile(table, settings).Read());
    }

    private IEnumerable<string> HeaderProblems()
    {
        if (roles.Label is null)
        {
            yield return $"There is no column {Quoting.Quote(settings.Label)}; the columns are {Quoting.List(table.Columns)}. "
                + "Add each row's true class, or set 'label-column'.";
        }

        if (roles.Features.Length > Limits.Features || roles.Probabilities.Length > Limits.Classes)
        {
            yield return $"There are {roles.Features.Length} features and {roles.Probabilities.Length} classes, and the limits are "
                + $"{Limits.Features} and {Limits.Classes}. Use an embedding, or merge rare classes.";
        }

        var names = new NameIndex(table.Columns);
        foreach (string name in settings.Text.Where(name => names.Find(name) == NameIndex.None))
        {
            yield return $"'text-column' names {Quoting.Quote(name)}, which is no column. {Spelling.Suggest(name, table.Columns)}";
        }
    }

    private (Reservoir, Schema) Read()
    {
        long count = 0;
        for (; table.MoveNext(); count++)
        {
            try
            {
                // The same draws as the reservoir's own sample, so a file and a list of its rows give one answer.
                sample.Enqueue(ReadRow(count), -Draw.FromPosition(~count));
                if (sample.Count > Limits.ReservoirRows)
                {
                    sample.Dequeue();
                }
            }
            catch (InputException error)
            {
                throw error.At(table.Place);
            }
        }

        Row[] rows = count > 0 ? [.. sample.UnorderedItems.Select(item => item.Element).OrderBy(row => row.Position)]
            : throw new InputException("The file has a header and no rows. Export about 1,000 labelled rows or more.");
        var schema = new Schema([.. surveys.Select((survey, at) => survey.Conclude(rows.Select(row => row.Cell(at))))], classes.Conclude());
        if (schema.FeatureNames.Length > Limits.Features)
        {
            throw new InputException(
                $"One-hot encoding gives {schema.FeatureNames.Length} features, past the limit of {Limits.Features}. "
                    + "Put text columns in 'ignore'.");
        }

        try
        {
            return (new Reservoir(schema.FeatureNames, schema.Classes.Names, [.. rows.Select(row => Encode(row, schema))]), schema);
        }
        catch (CalibrationException error)
        {
            throw new InputException(error.Message);
        }
    }

    private Row ReadRow(long position)
    {
        if (table.Fault is { } fault)
        {
            throw new InputException(fault);
        }

        double[] numbers = new double[surveys.Length];
        string?[]? texts = null;
        for (int at = 0; at < surveys.Length; at++)
        {
            if (surveys[at].See(table, roles.Features[at].Index, out numbers[at]) is { } text)
            {
                (texts ??= new string?[surveys.Length])[at] = text;
            }
        }

        double[] given = ProbabilityCheck.Cells(table, roles.Probabilities);
        double[] probabilities = given.Length == 0 ? given : ProbabilityCheck.OfList(given);
        return new Row(position, numbers, texts, classes.See(table[roles.Label!.Value]), probabilities);
    }

    private static ReservoirRow Encode(Row row, Schema schema)
    {
        float[] features = schema.NewFeatures();
        for (int at = 0; at < row.Numbers.Length; at++)
        {
            if (row.Texts?[at] is { } text)
            {
                schema.Set(features, at, text, DecimalMark.Comma);
            }
            else if (!double.IsNaN(row.Numbers[at]))
            {
                schema.Set(features, at, row.Numbers[at]);
            }
        }

        return new ReservoirRow(features, schema.ClassOf(row.Label), row.Probabilities);
    }

    private sealed record Row(long Position, double[] Numbers, string?[]? Texts, string Label, double[] Probabilities)
    {
        public string? Cell(int at) => Texts?[at] ?? (double.IsNaN(Numbers[at]) ? null : FeatureColumn.CategoryOf(Numbers[at]));
    }
}
