using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Windows;

/// <summary>Cross-entropy, and the budget that the paper puts on its mean.</summary>
internal static class Loss
{
    private const double MinProbability = 1e-12;

    public static LabelMatrix Of(LabelMatrix probabilities)
    {
        LabelMatrix losses = probabilities.EmptyLike();
        TensorPrimitives.Max(probabilities.Values, MinProbability, losses.Values);
        TensorPrimitives.Log<double>(losses.Values, losses.Values);
        TensorPrimitives.Negate<double>(losses.Values, losses.Values);
        return losses;
    }

    /// <summary>The reservoir's mean loss plus one standard error.</summary>
    public static double BudgetOf(Reservoir reservoir)
    {
        (double mean, double deviation) = reservoir.Rows
            .Select(row => -Math.Log(Math.Max(row.Probabilities.Span[row.Label], MinProbability)))
            .MeanStandardDeviation();
        return mean + (deviation / Math.Sqrt(reservoir.Count));
    }

    /// <summary>The window's mean loss if every most likely label were right.</summary>
    public static double Minimum(Window window) => window.MostLikely().MeanOf(window.Losses);

    /// <summary>
    /// The budget to solve with. One that is out of reach would push all weight onto the most likely labels, which gives the narrowest
    /// sets at the worst moment. So the loss that the model itself expects stands in, and the failure is reported.
    /// </summary>
    public static (double Budget, string? Failure) Reachable(Window window, double budget)
    {
        double least = Minimum(window);
        return least <= budget
            ? (budget, null)
            : (Math.Max(least, window.Probabilities.MeanOf(window.Losses)), FormattableString.Invariant(
                $"The loss budget of {budget:G3} is out of reach: even the most likely labels cost {least:G3}. ")
                + "The traffic has drifted or the budget is too small; use the adaptive method, or raise 'loss'.");
    }
}
