using System.Numerics;
using System.Runtime.CompilerServices;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Weighting.Kernels;

/// <summary>
/// Projection of each event's row onto the simplex, for matrices in the <see cref="SolverLayout"/>, a vector of events at a time.
/// </summary>
internal static class Simplex
{
    /// <summary>Michelot's method, which needs no sort: raise a shift until the entries above it exceed it by 1 in all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Project(float[] point, float[] weights, int eventStride)
    {
        Span<Vector<float>> source = point.AsSpan().AsVectors(), result = weights.AsSpan().AsVectors();
        int stride = eventStride / Vector<float>.Count;
        Span<Vector<float>> row = stackalloc Vector<float>[source.Length / stride];
        for (int first = 0; first < stride; first++)
        {
            Vector<float> greatest = source[first];
            for (int label = 0; label < row.Length; label++)
            {
                row[label] = source[first + (label * stride)];
                greatest = Vector.MaxNative(greatest, row[label]);
            }

            // Measured from the greatest entry, the answer keeps its digits however large the multipliers are.
            foreach (ref Vector<float> entry in row)
            {
                entry -= greatest;
            }

            Vector<float> shift = -Vector<float>.One, count = default, before;
            do
            {
                before = count;
                count = default;
                Vector<float> sum = -Vector<float>.One;
                foreach (Vector<float> entry in row)
                {
                    Vector<float> above = Vector.GreaterThan<float>(entry, shift);
                    sum += entry & above;
                    count += Vector<float>.One & above;
                }

                shift = Vector.MaxNative(shift, sum / count);
            }
            while (Vector.AsVectorInt32(count) != Vector.AsVectorInt32(before));

            for (int label = 0; label < row.Length; label++)
            {
                result[first + (label * stride)] = Vectors.Flush(Vector.MaxNative(row[label] - shift, Vector<float>.Zero));
            }
        }
    }

    /// <summary>
    /// How fast ⟨row, weights⟩ falls as the row's multiplier rises: its variance over each event's support, times the step.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Sensitivity(float[] weights, float[] row, float[] steps)
    {
        Span<Vector<float>> support = weights.AsSpan().AsVectors(), coefficients = row.AsSpan().AsVectors();
        Span<Vector<float>> step = steps.AsSpan().AsVectors();
        Vector<float> total = default;
        for (int first = 0; first < step.Length; first++)
        {
            Vector<float> sum = default, squares = default, count = default;
            for (int at = first; at < support.Length; at += step.Length)
            {
                Vector<float> active = Vector.GreaterThan<float>(support[at], Vector<float>.Zero), value = coefficients[at] & active;
                sum += value;
                squares += value * value;
                count += Vector<float>.One & active;
            }

            total += step[first] * (squares - (sum * sum / count));
        }

        return Vector.Sum(total);
    }
}
