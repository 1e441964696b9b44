using MathNet.Numerics;

namespace StreamCal.Core.Drift;

/// <summary>
/// Asymptotic p-values for the hypothesis that two samples share a distribution. Each takes the effective size nm/(n + m).
/// </summary>
internal static class TwoSampleTests
{
    /// <summary>The greatest gap between the distribution functions of two sorted samples.</summary>
    public static double KolmogorovDistance(double[] left, double[] right)
    {
        double distance = 0;
        for (int i = 0, j = 0; i < left.Length && j < right.Length;)
        {
            double value = Math.Min(left[i], right[j]);
            while (i < left.Length && left[i] == value)
            {
                i++;
            }

            while (j < right.Length && right[j] == value)
            {
                j++;
            }

            distance = Math.Max(distance, Math.Abs(((double)i / left.Length) - ((double)j / right.Length)));
        }

        return distance;
    }

    public static double KolmogorovSmirnov(double[] left, double[] right, double effectiveSize)
    {
        double x = KolmogorovDistance(left, right) * Math.Sqrt(effectiveSize);
        return x < 0.3 ? 1 : Math.Min(1, 2 * Enumerable.Range(1, 20).Sum(k => (k % 2 == 1 ? 1 : -1) * Math.Exp(-2 * k * k * x * x)));
    }

    /// <summary>
    /// Bernstein's bound for a difference in means, of values with a variance of at most 1 that lie within ±<paramref name="range"/>.
    /// </summary>
    public static double Bernstein(double difference, double range, double effectiveSize) =>
        2 * Math.Exp(-effectiveSize * difference * difference / (2 * (1 + (range * Math.Abs(difference) / 3))));

    /// <summary>Pearson's test on two samples of class indices.</summary>
    public static double ChiSquare(int[] left, int[] right, int classes, double effectiveSize)
    {
        double[] leftCounts = CountByClass(left, classes);
        double[] rightCounts = CountByClass(right, classes);
        int[] present = [.. Enumerable.Range(0, classes).Where(label => leftCounts[label] + rightCounts[label] > 0)];
        double statistic = 0;
        foreach (int label in present)
        {
            double difference = (leftCounts[label] / left.Length) - (rightCounts[label] / right.Length);
            double pooledShare = (leftCounts[label] + rightCounts[label]) / (left.Length + right.Length);
            statistic += effectiveSize * difference * difference / pooledShare;
        }

        return present.Length < 2 ? 1 : SpecialFunctions.GammaUpperRegularized((present.Length - 1) / 2.0, statistic / 2);
    }

    private static double[] CountByClass(int[] labels, int classes)
    {
        double[] counts = new double[classes];
        foreach (int label in labels)
        {
            counts[label]++;
        }

        return counts;
    }
}
