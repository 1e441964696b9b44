using System.Numerics.Tensors;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Weighting.Kernels;

/// <summary>
/// G of the paper's Theorem 2: the least of ‖u − f‖₁/n + λ‖f‖ over the kernel's functions f, where u marks the sets.
/// Any f gives a valid bound, so stopping early is safe. Owns the kernel matrix.
/// </summary>
internal sealed class TheoremBound(KernelMatrix kernel, SolverLayout layout, double lambda) : IDisposable
{
    /// <summary>δ: the chance that a proved bound fails.</summary>
    public const double Delta = 0.05;

    private const int MaxIterations = 300;
    private const double Tolerance = 2e-3;

    /// <summary>λ for a kernel chosen among <paramref name="candidates"/>. The discrepancy pays for weights that are not exact.</summary>
    public static double Lambda(int events, int rows, int candidates, double discrepancy) =>
        (2 * (1 + Math.Sqrt(Math.Log(2 * candidates / Delta))) * Math.Sqrt((1.0 / events) + (1.0 / rows))) + discrepancy;

    /// <summary>
    /// Chambolle and Pock's primal-dual steps on f = K·a, against the dual: the most of ⟨u, v⟩/n with |v| ≤ 1 and ‖v‖_K ≤ nλ.
    /// </summary>
    public double Minimise(LabelMatrix inside)
    {
        int n = inside.Events;
        float[] u = layout.Pack(inside), v = [.. u], pushed = layout.NewMatrix();
        float[] a = layout.NewMatrix(), f = layout.NewMatrix(), before = layout.NewMatrix(), error = layout.NewMatrix();
        double best = Vectors.Dot(u, u) / n, floor = 0, radius = n * lambda;
        float primalStep = 0.5f / TensorPrimitives.Max<float>(kernel.RowSums), dualStep = 1.9f;
        for (int iteration = 0; iteration < MaxIterations; iteration++)
        {
            // At usual sizes v = u is within the radius, which proves at once that f = 0 is best.
            kernel.Multiply(v, pushed);
            floor = Math.Max(floor, Vectors.Dot(u, v) / n * Math.Min(1, radius / Norm(v, pushed)));
            if (best - floor <= Tolerance)
            {
                break;
            }

            f.CopyTo(before, 0);
            TensorPrimitives.MultiplyAdd(v, primalStep, a, a);
            TensorPrimitives.MultiplyAdd(pushed, primalStep, f, f);
            double norm = Norm(a, f), shrink = Math.Max(0, 1 - (primalStep * radius / norm));
            TensorPrimitives.Multiply(a, (float)shrink, a);
            TensorPrimitives.Multiply(f, (float)shrink, f);
            TensorPrimitives.Subtract(u, f, error);
            best = Math.Min(best, (TensorPrimitives.SumOfMagnitudes<float>(error) / n) + (lambda * shrink * norm));
            for (int at = 0; at < v.Length; at++)
            {
                v[at] = Math.Clamp(v[at] + (dualStep * (error[at] - f[at] + before[at])), -1, 1);
            }
        }

        return best;
    }

    public void Dispose() => kernel.Dispose();

    private static double Norm(float[] coefficients, float[] values) => Math.Sqrt(Math.Max(Vectors.Dot(coefficients, values), 1e-30));
}
