using StreamCal.Core.Numerics;

namespace StreamCal.Core.Weighting.Kernels;

/// <summary>Chooses the kernel whose functions fit the naive method's sets with the least norm, as the paper's Algorithm 3 does.</summary>
internal static class KernelSearch
{
    public static Kernel[] Candidates(CalibrationSettings settings, int dimension)
    {
        double[] bandwidths = settings.Bandwidth is { } given
            ? [given]
            : [.. Enumerable.Range(0, 10).Select(step => Math.Pow(10, -1 + (step / 3.0)))];
        return [.. settings.Kernels.SelectMany(family => bandwidths.Select(bandwidth => new Kernel(family, bandwidth, dimension)))];
    }

    /// <summary>
    /// The best candidate for the first <paramref name="rows"/> events, which must be distinct. The earlier one wins a tie.
    /// </summary>
    public static Kernel Best(Kernel[] candidates, PairDistances distances, float[] marks, int rows, ParallelLoop loop)
    {
        int stride = distances.Panels * Panel.Width;
        using var quick = new InterpolationNorm<float>(distances, marks, stride, rows, loop);
        using var precise = new InterpolationNorm<double>(new PreciseBlocks(distances.Points), marks, stride, rows, loop);
        bool[] needsPrecision = new bool[candidates.Length];

        // A trial on a few rows puts the likely winner first, so that the others are dropped soonest. It cannot change the choice.
        int trialRows = Math.Min(rows, Math.Max(Panel.Width, rows / 10));
        (double Norm, int Index)[] trials = [.. candidates.Select((_, index) => (Norm(index, trialRows, rows), index)).Order()];
        (double Norm, int Index) best = (double.PositiveInfinity, 0);
        foreach ((double trial, int index) in trials)
        {
            (double, int) whole = (trial <= best.Norm ? Norm(index, rows, best.Norm) : trial, index);
            best = whole.CompareTo(best) < 0 ? whole : best;
        }

        return candidates[best.Index];

        double Norm(int index, int count, double ceiling)
        {
            double norm = needsPrecision[index] ? double.NaN : quick.Of(candidates[index], count, ceiling);
            needsPrecision[index] = double.IsNaN(norm);
            norm = needsPrecision[index] ? precise.Of(candidates[index], count, ceiling) : norm;
            return double.IsNaN(norm) ? double.PositiveInfinity : norm;
        }
    }
}
