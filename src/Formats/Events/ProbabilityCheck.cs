using StreamCal.Contracts;
using StreamCal.Formats.Tables;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Events;

/// <summary>Turns what was given as probabilities into ones that sum to 1, or says what it looks like.</summary>
internal static class ProbabilityCheck
{
    public const string LabelsCure = "Give the model's probability of each class: predict_proba, not predict.";

    /// <summary>Values in class order, where nothing else says how many classes there are.</summary>
    public static double[] OfList(double[] values) => OfList(values, Math.Max(values.Length, 2));

    /// <summary>Values in class order. For two classes, a lone value is that of the second.</summary>
    public static double[] OfList(double[] values, int classes) => values switch
    {
        _ when values.Length == classes => Normalise(values),
        [>= 0 and <= 1] when classes == 2 => [1 - values[0], values[0]],
        [var only] when double.IsInteger(only) => throw new InputException($"The one value {only} looks like a label. {LabelsCure}"),
        [var only] when classes == 2 => throw new InputException($"The probability {only} looks like a logit. Apply the sigmoid first."),
        _ => throw new InputException(
            $"There are {values.Length} probabilities for {classes} classes. Give one for each, in the reservoir's column order."),
    };

    /// <summary>
    /// Values that were given by class name, with NaN for the rest. Those are 0, or for two classes, what the other leaves.
    /// </summary>
    public static double[] OfNamed(double[] values)
    {
        if (values is [double.NaN, >= 0 and <= 1] or [>= 0 and <= 1, double.NaN])
        {
            return double.IsNaN(values[0]) ? [1 - values[1], values[1]] : [values[0], 1 - values[0]];
        }

        values.AsSpan().Replace(double.NaN, 0);
        return Normalise(values);
    }

    /// <summary>The probability cells of a file's row. A spreadsheet's percentages may have lost their sign.</summary>
    public static double[] Cells(Table table, Column[] columns)
    {
        double[] values = new double[columns.Length];
        for (int at = 0; at < values.Length; at++)
        {
            values[at] = Number(table[columns[at].Index], table.Mark, columns[at].Name);
        }

        return values.Length > 1 && Math.Abs(values.Sum() - 100) <= 2 && values.Min() >= 0
            ? Array.ConvertAll(values, each => each / 100)
            : values;
    }

    public static double Number(ReadOnlySpan<char> text, DecimalMark mark, string? className = null) =>
        Numbers.TryParse(text, mark, out double value) && !char.IsAsciiLetter(text.Trim()[0]) ? value : throw new InputException(
            (className is null ? "A probability" : $"The probability of {Quoting.Quote(className)}") + (Numbers.IsMissing(text)
                ? " is missing. Give a number for each class."
                : $" is {Quoting.Quote(text)}, which looks like a label or a typo. {LabelsCure}"));

    private static double[] Normalise(double[] values)
    {
        if (Probabilities.TryNormalise(values))
        {
            return values;
        }

        double sum = values.Sum();
        throw new InputException(
            values.Max() <= 0 && Math.Abs(values.Sum(Math.Exp) - 1) < 0.02 ? "The probabilities look like logarithms. Apply exp first."
            : values.Min() < 0 ? $"The probabilities include the negative {values.Min():G4}, so they look like logits. Apply softmax first."
            : Math.Abs(sum - 100) <= 2 ? "The probabilities sum to 100, so they look like percentages. Divide them by 100."
            : sum > 1 && values.All(double.IsInteger)
                ? $"The probabilities are whole numbers that sum to {sum}, so they look like labels. {LabelsCure}"
            : values.Max() > 1 ? $"The probabilities sum to {sum:G4}, so they look like logits or scores. Apply softmax first."
            : $"The probabilities sum to {sum:G4}, not 1. Give every class, from a model that picks one label.");
    }
}
