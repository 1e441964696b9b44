using StreamCal.Core;
using StreamCal.Formats.Tables;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Events;

/// <summary>Reads the probabilities of a file's row, from one column for each class or from one for all.</summary>
internal sealed class ProbabilityCells(Table table, ColumnRoles roles)
{
    private readonly int[] indices = Array.ConvertAll(roles.Probabilities, column => column.Index);

    /// <summary>The present row's, if one column holds them all.</summary>
    public GivenProbabilities ReadPacked()
    {
        int column = roles.PackedProbabilities!.Value;
        bool isLone = table.Nested(column).IsEmpty && Numbers.TryParse(table[column], table.Mark, out _);
        ReadOnlySpan<byte> json = isLone ? default : table.Packed(column);
        return json.IsEmpty ? new([ProbabilityCheck.Number(table[column], table.Mark)]) : ProbabilityJson.Parse(json);
    }

    /// <summary>
    /// The present row's, in the order of the columns. Of more than two named classes, the unlikely may be left empty, as NaN.
    /// </summary>
    public double[] ReadColumns()
    {
        double[] values = new double[indices.Length];
        table.ReadPlainNumbers(indices, values);
        for (int at = 0; at < values.Length; at++)
        {
            if (double.IsNaN(values[at]))
            {
                ReadOnlySpan<char> cell = table[indices[at]];
                bool isLeftOut = values.Length > 2 && !roles.ProbabilitiesAreListed && Numbers.IsMissing(cell);
                values[at] = isLeftOut ? double.NaN : ProbabilityCheck.Number(cell, table.Mark, roles.Probabilities[at].Name);
            }
        }

        return values;
    }

    /// <summary>The present row's, checked and in the order of the columns, where there is no reservoir to match them to.</summary>
    public double[] CheckColumns()
    {
        double[] values = ReadColumns();
        return values.Length > 2 ? ProbabilityCheck.OfNamed(values) : ProbabilityCheck.OfList(values);
    }

    /// <summary>Which columns were taken for probabilities, since a short prefix can catch others.</summary>
    public string Origin() => $"The probability columns are {Wording.List([.. indices.Select(column => table.Columns[column])])}; "
        + "list any other that the prefix has caught in 'ignore'.";
}
