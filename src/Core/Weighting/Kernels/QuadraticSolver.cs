using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using StreamCal.Contracts;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Weighting.Kernels;

/// <summary>
/// Minimises MMD² = (⟨W, KW⟩ − 2⟨T, W⟩)/n² + a constant over the feasible label weights, by accelerated projected gradient with restarts.
/// Gradients are linear in W, so one product with K in each iteration gives both the next step and the duality gap.
/// </summary>
internal sealed class QuadraticSolver
{
    private const int MaxIterations = 5000;
    private const int SweepsToProveFeasible = 2000, SweepsInAnIteration = 50;

    // The share of MMD² that may be left unproved, and the floor that single precision puts under the gap.
    private const double Tolerance = 2e-4, Precision = 2e-6;

    private readonly KernelMatrix kernel;
    private readonly FeasibleSet feasible;
    private readonly float[] pull, steps, ahead, point;
    private readonly double constant, scale;
    private float[] weights, gradient, lastWeights, lastGradient;
    private double momentum = 1;

    public QuadraticSolver(SolverLayout layout, KernelMatrix kernel, float[] pull, double constant, ConstraintRow[] rows, ParallelLoop loop)
    {
        this.kernel = kernel;
        this.pull = pull;
        this.constant = constant;
        scale = 1.0 / layout.Events / layout.Events;
        steps = [.. kernel.RowSums.Select(sum => 1 / Math.Max(sum, 1))];
        feasible = new FeasibleSet(layout, steps, rows, loop);
        weights = layout.NewMatrix();
        gradient = layout.NewMatrix();
        lastWeights = layout.NewMatrix();
        lastGradient = layout.NewMatrix();
        point = layout.NewMatrix();
        ahead = layout.NewMatrix();
    }

    public float[] Weights => weights;

    public SolverReport Solve(float[] start)
    {
        if (!Start(start))
        {
            return new SolverReport { Status = SolverStatus.Infeasible };
        }

        for (int iterations = 1; ; iterations++)
        {
            bool isFeasible = Step();
            double slope = Vectors.Dot(gradient, weights), attraction = Vectors.Dot(pull, weights);
            double squared = Math.Max(((slope - attraction) * scale) + constant, 0);
            double gap = Math.Max(2 * scale * (slope - feasible.MinValue(gradient)), 0);
            bool solved = isFeasible && gap <= (Tolerance * squared) + (Precision * scale * (slope + (2 * attraction)));
            if (solved || iterations == MaxIterations)
            {
                return new SolverReport
                {
                    Status = solved ? SolverStatus.Optimal : SolverStatus.IterationLimit,
                    Iterations = iterations,
                    Discrepancy = Math.Sqrt(squared),
                    DualityGap = Math.Sqrt(squared) - Math.Sqrt(Math.Max(squared - gap, 0)),
                };
            }
        }
    }

    private static void Swap(ref float[] left, ref float[] right) => (left, right) = (right, left);

    private bool Start(float[] start)
    {
        start.CopyTo(point, 0);
        bool found = feasible.Project(point, weights, SweepsToProveFeasible);
        UpdateGradient();
        return found;
    }

    private bool Step()
    {
        double next = (1 + Math.Sqrt(1 + (4 * momentum * momentum))) / 2;
        LookAhead((float)((momentum - 1) / next));
        Swap(ref weights, ref lastWeights);
        Swap(ref gradient, ref lastGradient);
        bool isFeasible = feasible.Project(point, weights, SweepsInAnIteration);
        UpdateGradient();
        momentum = WentUphill() ? 1 : next;
        return isFeasible;
    }

    private void UpdateGradient()
    {
        kernel.Multiply(weights, gradient);
        TensorPrimitives.Subtract(gradient, pull, gradient);
    }

    /// <summary>Carries the last move on, and takes a gradient step from there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LookAhead(float carry)
    {
        Span<Vector<float>> w = weights.AsSpan().AsVectors(), lastW = lastWeights.AsSpan().AsVectors(), step = steps.AsSpan().AsVectors();
        Span<Vector<float>> g = gradient.AsSpan().AsVectors(), lastG = lastGradient.AsSpan().AsVectors();
        Span<Vector<float>> from = ahead.AsSpan().AsVectors(), to = point.AsSpan().AsVectors();
        for (int at = 0; at < w.Length;)
        {
            for (int part = 0; part < step.Length; part++, at++)
            {
                from[at] = w[at] + ((w[at] - lastW[at]) * carry);
                to[at] = from[at] - (step[part] * (g[at] + ((g[at] - lastG[at]) * carry)));
            }
        }
    }

    /// <summary>O'Donoghue and Candès's test for a restart: the move points against the projected gradient step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool WentUphill()
    {
        Span<Vector<float>> w = weights.AsSpan().AsVectors(), lastW = lastWeights.AsSpan().AsVectors();
        Span<Vector<float>> from = ahead.AsSpan().AsVectors(), sums = kernel.RowSums.AsSpan().AsVectors();
        Vector<float> total = default;
        for (int at = 0; at < w.Length;)
        {
            for (int part = 0; part < sums.Length; part++, at++)
            {
                total += (from[at] - w[at]) * sums[part] * (w[at] - lastW[at]);
            }
        }

        return Vector.Sum(total) > 0;
    }
}
