using StreamCal.Core;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Events;

/// <summary>A row's probabilities as they were written, before they are matched to a reservoir's classes.</summary>
/// <param name="Values">NaN where a name has no number.</param>
/// <param name="Names">What each value is named, or null if only their order tells.</param>
internal readonly record struct GivenProbabilities(double[] Values, string[]? Names = null)
{
    // Only single-precision rounding: what an extra class takes must not pass for it.
    private const double CompleteSumTolerance = 1e-4;

    /// <summary>Whether they come in order of likelihood, or some other that says nothing of the order of the classes.</summary>
    public bool IsRanked { get; init; }

    /// <summary>For each name whose value is text and no number, that text.</summary>
    public string?[]? Texts { get; init; }

    public double[] InClassOrder(Schema schema) =>
        Names is null ? ProbabilityCheck.OfList(Values, schema.Classes.Count) : ProbabilityCheck.OfNamed(ByClass(Names, schema));

    private double[] ByClass(string[] names, Schema schema)
    {
        double[] values = new double[schema.Classes.Count];
        Array.Fill(values, double.NaN);
        string? unknown = null;
        bool hasAffixes = false;
        for (int at = 0; at < names.Length; at++)
        {
            int label = ClassNames.Find(names[at], schema.Classes);
            if (label == NameIndex.None)
            {
                bool isPassedOver = double.IsNaN(Values[at]);
                unknown = isPassedOver || (unknown is not null && ClassNames.WithoutAffix(unknown) is not null) ? unknown : names[at];
                continue;
            }

            if (!double.IsNaN(values[label]))
            {
                throw new InputException($"The class {Wording.Quote(schema.Classes.Names[label])} has two probabilities. Give it one.");
            }

            bool mustHaveNumber = Texts?[at] is not null || values.Length == 2;
            values[label] =
                double.IsNaN(Values[at]) && mustHaveNumber ? ProbabilityCheck.Number(Texts?[at], default, names[at]) : Values[at];
            hasAffixes = hasAffixes || !schema.Classes.Contains(names[at].AsSpan().Trim());
        }

        // Beside the probabilities there may be other outputs, such as the predicted class.
        bool isOtherOutput = unknown is null || (hasAffixes && ClassNames.WithoutAffix(unknown) is null)
            || Math.Abs(values.Sum() - 1) < CompleteSumTolerance;
        return isOtherOutput ? values : throw schema.NotAClass(unknown);
    }
}
