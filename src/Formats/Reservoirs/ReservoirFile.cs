using StreamCal.Core;
using StreamCal.Core.Reservoirs;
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
    private readonly FeatureSurvey features;
    private readonly ClassSurvey classes;
    private readonly ProbabilityCells probabilities;
    private readonly ReservoirSample<Row, string> sample = new();
    private readonly List<string> warnings = [];
    private ClassColumns? classColumns;

    private ReservoirFile(Table table, ColumnSettings settings)
    {
        this.table = table;
        this.settings = settings;
        roles = new ColumnRoles(table, settings);
        InputException.ThrowIfAny(HeaderProblems());
        features = new FeatureSurvey(table, roles, settings);
        classes = new ClassSurvey(roles, table.Columns, settings);
        probabilities = new ProbabilityCells(table, roles);
    }

    public static (Reservoir Reservoir, Schema Schema) Read(InputFile file, ColumnSettings settings)
    {
        Table table = file.ReadTable(settings);
        return file.Guard(() => new ReservoirFile(table, settings).Read(file));
    }

    private IEnumerable<string> HeaderProblems()
    {
        if (roles.Label is null)
        {
            yield return $"There is no column {Wording.Quote(settings.Label)}; the columns are {Wording.List(table.Columns)}. "
                + "Add each row's true class, or set 'label-column'.";
        }

        if (roles.Features.Count > Limits.Features || roles.Probabilities.Length > Limits.Classes)
        {
            yield return $"There are {roles.Features.Count} features and {roles.Probabilities.Length} classes, and the limits are "
                + $"{Limits.Features} and {Limits.Classes}. Use an embedding, or merge rare classes.";
        }

        foreach ((string name, int count) in roles.Features.CountBy(column => column.Name).Where(name => name.Value > 1).Take(1))
        {
            yield return ColumnRoles.NamedTwice(name, count).Message;
        }
    }

    private (Reservoir, Schema) Read(InputFile file)
    {
        while (table.MoveNext())
        {
            try
            {
                Row row = ReadRow();
                sample.Add(row, row.Label);
            }
            catch (InputException error)
            {
                throw error.At(table.Place);
            }
        }

        if (sample.Count == 0)
        {
            throw new InputException("The file has a header and no rows. Export about 1,000 labelled rows or more.");
        }

        if (file.Warning is { } warning)
        {
            warnings.Add(warning);
        }

        Schema schema = ConcludeSchema();
        ColumnSurvey[] surveys = features.Features;
        try
        {
            return (new Reservoir(schema.FeatureNames, schema.Classes.Names, sample.Encode(row => Encode(row, schema, surveys))), schema);
        }
        catch (CalibrationException error)
        {
            throw new InputException(error.Message);
        }
    }

    private Row ReadRow()
    {
        if (table.Fault is { } fault)
        {
            throw new InputException(fault);
        }

        roles.SortNewColumns();
        if (sample.Count == 0 && roles.Time is { } time)
        {
            WarnIfTimeIsFeature(table.Columns[time], table[time]);
        }

        FeatureValues values = features.ReadRow();
        if (roles.PackedProbabilities is null)
        {
            double[] ordered = roles.Probabilities.Length == 0 ? [] : ReadProbabilityColumns();
            return new Row(values, classes.See(table[roles.Label!.Value])) { Probabilities = ordered };
        }

        GivenProbabilities given = probabilities.ReadPacked();
        classes.See(given);
        return new Row(values, classes.See(table[roles.Label!.Value])) { Packed = (given, table.Place) };
    }

    private double[] ReadProbabilityColumns()
    {
        try
        {
            return probabilities.CheckColumns();
        }
        catch (InputException error) when (sample.Count == 0 || !settings.ProbabilityPrefix.EndsWith('_'))
        {
            throw new InputException($"{error.Message} {probabilities.Origin()}");
        }
    }

    private void WarnIfTimeIsFeature(string name, ReadOnlySpan<char> value)
    {
        if (settings.Time is null && !Times.LooksLikeTime(value, table.Mark))
        {
            warnings.Add($"The column {Wording.Quote(name)} holds {Wording.Quote(value)}, and is left out as the time of a row. "
                + Times.FeatureCure(name));
        }
    }

    private Schema ConcludeSchema()
    {
        FeatureValues[] values = Array.ConvertAll(sample.UniformRows(), row => row.Features);
        IReadOnlyList<string> names = classes.Conclude();
        if (!roles.HasProbabilities && !settings.HasStatedLoss)
        {
            classColumns = ClassColumns.Find(features.Features, names, values);
            if (classColumns is null && settings.ProbabilityColumn is not null)
            {
                throw new InputException(roles.WhyNoProbabilities());
            }

            Array.ForEach(classColumns?.Surveys ?? [], features.Drop);
            names = classColumns?.Classes ?? names;
        }

        if (features.NestedTime is var (name, value))
        {
            WarnIfTimeIsFeature(name, value);
        }

        features.Unpack(values);
        FeatureColumn[] columns = features.Conclude(values, warnings);
        var schema = new Schema(columns, names) { Ignored = settings.Ignore, Warnings = warnings };
        InputException.ThrowIfAny(SettingProblems(schema));
        return schema;
    }

    private ReservoirRow Encode(Row row, Schema schema, ColumnSurvey[] surveys)
    {
        // A row that is kept for its rare class was not among those that the schema was concluded from.
        features.Unpack(row.Features);
        float[] values = schema.NewFeatures();
        for (int column = 0; column < surveys.Length; column++)
        {
            ColumnSurvey survey = surveys[column];
            if (row.Features.Number(survey.Slot) is var number && !double.IsNaN(number))
            {
                schema.Set(values, column, number);
            }
            else if (row.Features.Text(survey.Slot) is { } text)
            {
                schema.Set(values, column, text, survey.Mark);
            }
        }

        return new ReservoirRow(values, schema.ClassOf(row.Label), classColumns?.Read(row.Features) ?? row.InClassOrder(schema));
    }

    private IEnumerable<string> SettingProblems(Schema schema)
    {
        var header = new NameIndex([.. table.Columns]);
        foreach (string name in settings.Text.Where(name => !header.Contains(name) && !schema.Columns.Contains(name)))
        {
            yield return $"'text-column' names {Wording.Quote(name)}, which is no column. {Spelling.Suggest(name, schema.Columns.Names)}";
        }

        if (schema.Columns.Count == 0 && !roles.HasProbabilities && classColumns is null)
        {
            yield return $"There are neither features nor probabilities; the columns are {Wording.List(table.Columns)}. Add either.";
        }
    }

    private sealed class Row(FeatureValues features, string label)
    {
        public FeatureValues Features => features;

        public string Label => label;

        public double[] Probabilities { get; init; } = [];

        /// <summary>Probabilities from one column, which cannot be checked until the classes are known, and where they are.</summary>
        public (GivenProbabilities Given, string Place)? Packed { get; init; }

        public double[] InClassOrder(Schema schema)
        {
            if (Packed is not var (given, place))
            {
                return Probabilities;
            }

            try
            {
                // On a copy, since a row may be encoded twice.
                return (given with { Values = [.. given.Values] }).InClassOrder(schema);
            }
            catch (InputException error)
            {
                throw error.At(place);
            }
        }
    }
}
