using System.Numerics.Tensors;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Weighting.Adaptive;

/// <summary>The whitened profiles of the reservoir's rows, summarised by group: by class, or by band of confidence.</summary>
internal sealed class ProfileGroups
{
    private readonly int[] counts;
    private readonly double[][] means;
    private readonly double[] meanSquaredNorms;

    /// <summary>Takes as many of the first profiles as <paramref name="groupOf"/> has entries.</summary>
    public ProfileGroups(LabelMatrix profiles, int[] groupOf, int groups)
    {
        counts = new int[groups];
        means = [.. counts.Select(_ => new double[profiles.Classes])];
        meanSquaredNorms = new double[groups];
        foreach (int group in groupOf)
        {
            counts[group]++;
        }

        for (int row = 0; row < groupOf.Length; row++)
        {
            int group = groupOf[row];
            double weight = 1.0 / counts[group], squaredNorm = 0;
            for (int k = 0; k < profiles.Classes; k++)
            {
                means[group][k] += weight * profiles[row, k];
                squaredNorm += profiles[row, k] * profiles[row, k];
            }

            meanSquaredNorms[group] += weight * squaredNorm;
        }
    }

    /// <summary>
    /// The squared distance from the mean profile of some events to that of the groups mixed in these shares,
    /// over what chance alone would give. It is about 1 if the events are drawn from that mixture.
    /// </summary>
    public double Misfit(double[] seen, int events, double[] shares)
    {
        int[] present = [.. Enumerable.Range(0, counts.Length).Where(group => counts[group] > 0)];
        double total = present.Sum(group => shares[group]) + 1e-12;
        double[] expected = new double[seen.Length];
        foreach (int group in present)
        {
            TensorPrimitives.MultiplyAdd(means[group], shares[group] / total, expected, expected);
        }

        double chance = 1e-12, squaredNorm = Dot(expected, expected);
        foreach (int group in present)
        {
            double share = shares[group] / total;
            double variance = Math.Max(meanSquaredNorms[group] - (2 * Dot(means[group], expected)) + squaredNorm, 0);
            chance += variance * ((share / events) + (share * share / counts[group]));
        }

        return Math.Max(Dot(seen, seen) - (2 * Dot(seen, expected)) + squaredNorm, 0) / chance;
    }

    private static double Dot(double[] left, double[] right) => TensorPrimitives.Dot<double>(left, right);
}
