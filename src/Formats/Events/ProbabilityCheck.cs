using StreamCal.Contracts;
using StreamCal.Core;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Events;

/// <summary>Turns what was given as probabilities into ones that sum to 1, or says what it looks like.</summary>
internal static class ProbabilityCheck
{
    public const string LabelsCure = "Give the model's probability of each class: predict_proba, not predict.";

    // What rounding to two decimals can add to, or take from, a sum.
    private const double Rounding = 0.02;

    /// <summary>Values in class order, where nothing else says how many classes there are.</summary>
    public static double[] OfList(double[] values) => OfList(values, Math.Max(values.Length, 2));

    /// <summary>Values in class order. For two classes, a lone value is that of the second.</summary>
    public static double[] OfList(double[] values, int classes) => values switch
    {
        _ when values.Length == classes => Normalize(values),
        [>= 0 and <= 1] when classes == 2 => [1 - values[0], values[0]],
        [var only] when double.IsInteger(only) => throw new InputException($"The one value {only} looks like a label. {LabelsCure}"),
        [var only] when classes == 2 => throw new InputException($"The probability {only} looks like a logit. Apply the sigmoid first."),
        _ => throw new InputException(
            $"There are {values.Length} probabilities for {classes} classes. Give one for each, in the reservoir's column order."),
    };

    /// <summary>
    /// Values that were given by class name, with NaN for the rest. As a model's top few do, they may leave something over,
    /// and the other classes share that evenly.
    /// </summary>
    public static double[] OfNamed(double[] values)
    {
        int absent = 0;
        double sum = 0;
        double least = double.PositiveInfinity;
        foreach (double value in values)
        {
            absent += double.IsNaN(value) ? 1 : 0;
            sum += double.IsNaN(value) ? 0 : value;
            least = value < least ? value : least;
        }

        if (absent == values.Length)
        {
            throw Missing(className: null);
        }

        double share = absent == 0 || least < 0 ? 0 : Math.Max(0, 1 - sum) / absent;
        if (absent > 1 && 1 - sum > (absent * least) + Rounding && least >= 0)
        {
            throw new InputException($"The probabilities sum to {sum:G4}, which leaves more for some other class than one of them has. "
                + "Give every class or the likeliest few, from a model that picks one label.");
        }

        for (int label = 0; absent > 0 && label < values.Length; label++)
        {
            values[label] = double.IsNaN(values[label]) ? share : values[label];
        }

        return absent == 1 && values.Length == 2 && sum is >= 0 and <= 1 ? values : Normalize(values);
    }

    /// <summary>One probability, from text.</summary>
    public static double Number(ReadOnlySpan<char> text, DecimalMark mark, string? className = null)
    {
        // True and false are labels here.
        if (Numbers.TryParse(text, mark, out double value) && !char.IsAsciiLetter(text.Trim()[0]))
        {
            return value;
        }

        throw Numbers.IsMissing(text) ? Missing(className)
            : Numbers.CouldHaveEitherMark(text) ? Numbers.NotANumber(text)
            : new InputException($"{Subject(className)} is {Wording.Quote(text)}, which looks like a label or a typo. {LabelsCure}");
    }

    /// <summary>Whether the values that are there sum to 1, or to 100, but for rounding.</summary>
    public static bool SumsToOne(double[] values)
    {
        double sum = values.Where(value => !double.IsNaN(value)).Sum();
        return !values.Any(value => value < 0) && Math.Min(Math.Abs(sum - 1), Math.Abs((sum / 100) - 1)) <= Rounding;
    }

    public static InputException Missing(string? className) => new($"{Subject(className)} is missing. Give a number for each class.");

    private static string Subject(string? className) =>
        className is null ? "A probability" : $"The probability of {Wording.Quote(className)}";

    private static double[] Normalize(double[] values)
    {
        if (Probabilities.TryNormalise(values))
        {
            return values;
        }

        // Percentages, which may have lost their sign in a spreadsheet.
        double sum = values.Sum();
        double[] shares = Array.ConvertAll(values, value => value / 100);
        if (Math.Abs(sum - 100) <= 100 * Rounding && Probabilities.TryNormalise(shares))
        {
            return shares;
        }

        throw new InputException(values switch
        {
            _ when values.Max() <= 0 && Math.Abs(values.Sum(Math.Exp) - 1) < Rounding =>
                "The probabilities look like logarithms. Apply exp first.",
            _ when values.Min() < 0 =>
                $"The probabilities include the negative {values.Min():G4}, so they look like logits. Apply softmax first.",
            _ when sum > 1 && values.All(double.IsInteger) =>
                $"The probabilities are whole numbers that sum to {sum}, so they look like labels. {LabelsCure}",
            _ when values.Max() > 1 => $"The probabilities sum to {sum:G4}, so they look like logits or scores. Apply softmax first.",
            _ => $"The probabilities sum to {sum:G4}, not 1. Give every class, from a model that picks one label.",
        });
    }
}
