using StreamCal.Core;
using StreamCal.Formats.Events;
using StreamCal.Formats.Tables;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Reservoirs;

/// <summary>Columns that are the probabilities though they lack the prefix: they are named for the classes, and they sum to 1.</summary>
internal sealed record ClassColumns(ColumnSurvey[] Surveys, string[] Classes)
{
    public static ClassColumns? Find(ColumnSurvey[] surveys, IReadOnlyList<string> labels, FeatureValues[] rows)
    {
        var classes = new NameIndex(labels);
        string Spelled(string name) => classes.Find(name) is not NameIndex.None and var label ? labels[label] : name;

        Column[] numeric =
            [.. surveys.Select((survey, at) => new Column(at, survey.Name)).Where(column => surveys[column.Index].IsNumeric)];
        ClassColumns[] found =
        [
            .. ClassNames.Sets(numeric, classes)
                .Select(set => new ClassColumns(
                    [.. set.Select(column => surveys[column.Index])], [.. set.Select(column => Spelled(column.Name))]))
                .Where(each => each.AreProbabilitiesIn(rows)),
        ];
        return found is [var first, var second, ..]
            ? throw new InputException($"Both {Wording.Quote(first.Surveys[0].Name)} and {Wording.Quote(second.Surveys[0].Name)} "
                + "could be probabilities. Set 'probability-prefix', or 'ignore'.")
            : found.FirstOrDefault();
    }

    public double[] Read(FeatureValues row)
    {
        try
        {
            return ProbabilityCheck.OfNamed(Values(row));
        }
        catch (InputException error)
        {
            // These columns were taken for features while the file was read, so the row's line is no longer known.
            IEnumerable<string> cells = Surveys.Take(3).Select(survey => $"{Wording.Quote(survey.Name)} is {row.Number(survey.Slot)}");
            throw error.At($"the row where {string.Join(", ", cells)}");
        }
    }

    private double[] Values(FeatureValues row) => Array.ConvertAll(Surveys, survey => row.Number(survey.Slot));

    // Columns that are only ever 0 or 1 sum to 1 as well, and are a one-hot feature.
    private bool AreProbabilitiesIn(FeatureValues[] rows)
    {
        double[][] values = Array.ConvertAll(rows, Values);
        return 2 * values.Count(ProbabilityCheck.SumsToOne) > rows.Length && values.Any(row => row.Any(value => value is not (0 or 1)));
    }
}
