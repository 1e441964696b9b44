using System.Numerics;
using System.Runtime.CompilerServices;

namespace StreamCal.Core.Reservoirs;

/// <summary>Centres and scales features by the reservoir's mean and population deviation.</summary>
internal sealed class Standardiser
{
    // Far beyond the reach of any kernel, yet small enough that sums of squares stay finite in single precision.
    private const double Farthest = 1e5;

    private readonly double[] means;
    private readonly double[] inverseDeviations;

    /// <summary>Values outside their feature's range, if ranges are given, have no say in its mean and deviation.</summary>
    public Standardiser(IReadOnlyList<ReservoirRow> rows, int dimension, (double Low, double High)[]? ranges = null)
    {
        means = new double[dimension];
        double[] squares = new double[dimension];
        int[] counts = new int[dimension];
        foreach (ReservoirRow row in rows)
        {
            ReadOnlySpan<float> features = row.Features.Span;
            for (int k = 0; k < dimension; k++)
            {
                bool isWild = ranges is not null && (features[k] < ranges[k].Low || features[k] > ranges[k].High);
                if (float.IsFinite(features[k]) && !isWild)
                {
                    // Welford's update leaves exactly 0 for a constant column, where a sum of squares leaves rounding noise.
                    counts[k]++;
                    double before = features[k] - means[k];
                    means[k] += before / counts[k];
                    squares[k] += before * (features[k] - means[k]);
                }
            }
        }

        inverseDeviations = [.. squares.Select((sum, k) => sum > 0 ? Math.Sqrt(counts[k] / sum) : 1)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(ReadOnlySpan<float> features, Span<float> standardised)
    {
        int k = 0;
        for (; k <= standardised.Length - Vector<float>.Count; k += Vector<float>.Count)
        {
            Vector.Widen(new Vector<float>(features[k..]), out Vector<double> lower, out Vector<double> upper);
            Vector.Narrow(Apply(lower, k), Apply(upper, k + Vector<double>.Count)).CopyTo(standardised[k..]);
        }

        for (; k < standardised.Length; k++)
        {
            double value = (features[k] - means[k]) * inverseDeviations[k];
            standardised[k] = double.IsNaN(value) ? 0 : (float)Math.Clamp(value, -Farthest, Farthest);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<double> Apply(Vector<double> features, int first)
    {
        Vector<double> values = (features - new Vector<double>(means, first)) * new Vector<double>(inverseDeviations, first);
        return Vector.ClampNative(Vector.AndNot(values, Vector.IsNaN(values)), new(-Farthest), new Vector<double>(Farthest));
    }
}
