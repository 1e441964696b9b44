using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Weighting.Kernels;

/// <summary>One row of Bw ≤ b, in the <see cref="SolverLayout"/>.</summary>
internal sealed record ConstraintRow(float[] Coefficients, double Limit);

/// <summary>
/// The label weights whose rows lie on the simplex and that meet Bw ≤ b. It projects onto them, in the metric of the solver's steps,
/// by setting one constraint's multiplier at a time with Newton's method. The multipliers carry over from one projection to the next.
/// </summary>
internal sealed class FeasibleSet
{
    private const int MaxNewtonSteps = 100;

    private readonly SolverLayout layout;
    private readonly ConstraintRow[] rows;
    private readonly float[] steps, scratch;
    private readonly double[] multipliers, tolerances;
    private readonly ParallelLoop loop;

    public FeasibleSet(SolverLayout layout, float[] steps, ConstraintRow[] rows, ParallelLoop loop)
    {
        this.layout = layout;
        this.steps = steps;
        this.rows = rows;
        this.loop = loop;
        scratch = layout.NewMatrix();
        multipliers = new double[rows.Length];

        // Single precision cannot meet a row more closely than this, even one whose limit is 0.
        tolerances = Array.ConvertAll(rows, row =>
            (1e-6 * Math.Abs(row.Limit)) + (1e-7 * TensorPrimitives.SumOfMagnitudes<float>(row.Coefficients) / layout.Classes));
    }

    /// <summary>Sets the weights to the feasible ones nearest the point, which is overwritten. Returns false if none were found.</summary>
    public bool Project(float[] point, float[] weights, int maxSweeps)
    {
        for (int k = 0; k < rows.Length; k++)
        {
            Push(point, k, multipliers[k]);
        }

        Simplex.Project(point, weights, layout.Stride);
        for (int sweep = 0; sweep < maxSweeps; sweep++)
        {
            loop.ThrowIfCancelled();
            bool moved = false;
            for (int k = 0; k < rows.Length; k++)
            {
                moved |= Settle(point, weights, k);
            }

            if (!moved)
            {
                return true;
            }

            // Farkas: multipliers under which even the cheapest labels cost too much prove that no weights are feasible.
            if (sweep > 0 && MinValue([]) > Allowance())
            {
                break;
            }
        }

        return false;
    }

    /// <summary>A lower bound on ⟨gradient, W⟩ over the set, from the present multipliers: Σ_i min_y (G + μB)_iy − μ·b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double MinValue(ReadOnlySpan<float> gradient)
    {
        scratch.AsSpan(gradient.Length).Clear();
        gradient.CopyTo(scratch);
        double bound = 0;
        for (int k = 0; k < rows.Length; k++)
        {
            if (multipliers[k] > 0)
            {
                TensorPrimitives.MultiplyAdd(rows[k].Coefficients, (float)multipliers[k], scratch, scratch);
                bound -= (float)multipliers[k] * rows[k].Limit;
            }
        }

        Span<Vector<float>> costs = scratch.AsSpan().AsVectors();
        Vector<double> sum = default;
        for (int first = 0, stride = layout.Stride / Vector<float>.Count; first < stride; first++)
        {
            Vector<float> least = costs[first];
            for (int at = first + stride; at < costs.Length; at += stride)
            {
                least = Vector.MinNative(least, costs[at]);
            }

            sum += Vectors.Widened(least);
        }

        return bound + Vector.Sum(sum);
    }

    private double Allowance() => TensorPrimitives.Dot<double>(multipliers, tolerances);

    /// <summary>Moves one multiplier until its row is met: exactly, or with room to spare at a multiplier of 0.</summary>
    private bool Settle(float[] point, float[] weights, int k)
    {
        double low = -1, high = double.PositiveInfinity;
        for (int step = 0; step < MaxNewtonSteps; step++)
        {
            double price = multipliers[k], excess = Vectors.Dot(rows[k].Coefficients, weights) - rows[k].Limit;
            if (excess <= tolerances[k] && (price == 0 || excess >= -tolerances[k]))
            {
                return step > 0;
            }

            low = excess > 0 ? price : low;
            high = excess > 0 ? high : price;
            double slope = Simplex.Sensitivity(weights, rows[k].Coefficients, steps);
            double next = Math.Clamp(price + (excess / Math.Max(slope, 1e-30)), 0, (4 * price) + 10);
            next = low < next && next < high ? next : (Math.Max(low, 0) + high) / 2;
            if (next > 1e9)
            {
                break;
            }

            Push(point, k, next - price);
            multipliers[k] = next;
            Simplex.Project(point, weights, layout.Stride);
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Push(float[] point, int k, double price)
    {
        Span<Vector<float>> values = point.AsSpan().AsVectors(), step = steps.AsSpan().AsVectors();
        Span<Vector<float>> row = rows[k].Coefficients.AsSpan().AsVectors();
        for (int at = 0; price != 0 && at < values.Length;)
        {
            for (int part = 0; part < step.Length; part++, at++)
            {
                values[at] -= step[part] * row[at] * (float)price;
            }
        }
    }
}
