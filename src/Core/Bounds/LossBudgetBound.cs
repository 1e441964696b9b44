using System.Runtime.CompilerServices;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Bounds;

/// <summary>
/// The least and greatest covered share of the window, over all labellings within the loss budget: two fractional knapsacks.
/// </summary>
internal static class LossBudgetBound
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Lower, double Upper) Range(LabelMatrix inside, LabelMatrix losses, double budget)
    {
        // Every event starts on its cheapest label, and can cross the edge of its set at a price.
        List<double> toLeave = [], toEnter = [];
        double spare = budget * inside.Events;
        for (int item = 0; item < inside.Events; item++)
        {
            double cheapestIn = double.PositiveInfinity, cheapestOut = double.PositiveInfinity;
            for (int label = 0; label < inside.Classes; label++)
            {
                ref double cheapest = ref inside[item, label] > 0 ? ref cheapestIn : ref cheapestOut;
                cheapest = Math.Min(cheapest, losses[item, label]);
            }

            spare -= Math.Min(cheapestIn, cheapestOut);
            (cheapestIn <= cheapestOut ? toLeave : toEnter).Add(Math.Abs(cheapestIn - cheapestOut));
        }

        // No labelling is within the budget, so its assumption is false and it says nothing.
        return spare < 0
            ? (0, 1)
            : ((toLeave.Count - Affordable(toLeave, spare)) / inside.Events, (toLeave.Count + Affordable(toEnter, spare)) / inside.Events);
    }

    private static double Affordable(List<double> prices, double spare)
    {
        prices.Sort();
        for (int bought = 0; bought < prices.Count; bought++)
        {
            if (prices[bought] > spare)
            {
                return bought + (spare / prices[bought]);
            }

            spare -= prices[bought];
        }

        return prices.Count;
    }
}
