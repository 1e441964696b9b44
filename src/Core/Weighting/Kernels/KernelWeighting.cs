using StreamCal.Contracts;
using StreamCal.Core.Geometry;
using StreamCal.Core.Numerics;
using StreamCal.Core.Reservoirs;
using StreamCal.Core.Thresholds;
using StreamCal.Core.Windows;

namespace StreamCal.Core.Weighting.Kernels;

/// <summary>
/// The paper's Algorithm 3: the label weights that bring the window closest to the reservoir in maximum mean discrepancy.
/// </summary>
internal sealed class KernelWeighting(Reservoir reservoir, CalibrationSettings settings, double lossBudget) : IWeighting
{
    // Memory grows as n², an iteration as n²·c, and each constraint row as n·c.
    private const int MaxEvents = 10_000, MaxEventLabels = 1_000_000, MaxConstraintEntries = 50_000_000;

    private const int SolverMatrices = 24;

    private readonly Kernel[] candidates = KernelSearch.Candidates(settings, reservoir.FeatureNames.Count);

    public int MaxWindow =>
        Math.Min(MaxEvents, Math.Min(MaxEventLabels, MaxConstraintEntries / (1 + settings.Constraints.Count)) / reservoir.Classes.Count);

    public long ExtraBytes(Reservoir reservoir, int events)
    {
        // The search holds a triangle each of distances, a single-precision factor and a double-precision one.
        long padded = Panel.CountFor(events + 1) * Panel.Width;
        long triangles = padded * (padded + Panel.Width) / 2 * ((2 * sizeof(float)) + sizeof(double));
        long points = ((4L * padded) + reservoir.Count) * reservoir.FeatureNames.Count * sizeof(float);
        long solver = padded * reservoir.Classes.Count * (SolverMatrices + (4 * settings.Constraints.Count)) * sizeof(float);
        return triangles + points + solver;
    }

    public LabelWeights Solve(Window window)
    {
        (int[] order, int distinct) = SpatialOrder.Of(window.Points);
        var layout = new SolverLayout(order, window.Classes);
        (Kernel kernel, KernelMatrix matrix) = Choose(window, layout, order, distinct);
        try
        {
            (float[] weights, SolverReport report, string? failure) = Minimise(window, layout, kernel, matrix);
            return new LabelWeights(layout.Unpack(weights).NormaliseRows())
            {
                Solver = report with { Kernel = Wording.Name(kernel.Family), Bandwidth = kernel.Bandwidth },
                Failure = failure,
                Theorem = new(
                    matrix, layout, TheoremBound.Lambda(window.Size, reservoir.Count, candidates.Length, report.Discrepancy ?? 1)),
            };
        }
        catch
        {
            matrix.Dispose();
            throw;
        }
    }

    private static IEnumerable<ConstraintRow> RowsOf(WeightConstraint constraint, Window window, SolverLayout layout)
    {
        LabelMatrix quantity = window.Scores.EmptyLike();
        for (int item = 0; item < window.Size; item++)
        {
            for (int label = 0; label < window.Classes; label++)
            {
                double value = constraint.Quantity(window.Events[item], label);
                quantity[item, label] = Math.Abs(value) <= 1e6
                    ? value
                    : throw new CalibrationException(
                        $"For event {item + 1}, {constraint.Name} is not a number within ±1,000,000. Rescale it.");
            }
        }

        float[] coefficients = layout.Pack(quantity);
        if (constraint.AtMost is { } most)
        {
            yield return new ConstraintRow(coefficients, most * window.Size);
        }

        if (constraint.AtLeast is { } least)
        {
            yield return new ConstraintRow([.. coefficients.Select(value => -value)], -least * window.Size);
        }
    }

    private (Kernel Kernel, KernelMatrix Matrix) Choose(Window window, SolverLayout layout, int[] order, int distinct)
    {
        Points unordered = window.Points;
        var ordered = new Points(window.Size, unordered.Dimension, (at, point) => unordered.CopyTo(order[at], point));
        using var distances = new PairDistances(ordered, window.Loop);
        Kernel kernel = candidates[0];
        if (candidates.Length > 1)
        {
            // Repeated rows are left out: one pair with different marks would decide the search alone.
            var naiveRule = new ConformalRule(window.Scores, window.MostLikely());
            LabelMatrix naiveSets = new PredictionSets(window, naiveRule, settings.Alphas[0]).Inside;
            kernel = KernelSearch.Best(candidates, distances, layout.Pack(naiveSets), distinct, window.Loop);
        }

        return (kernel, new KernelMatrix(distances, kernel, window.Loop));
    }

    private (float[] Weights, SolverReport Report, string? Failure) Minimise(
        Window window, SolverLayout layout, Kernel kernel, KernelMatrix matrix)
    {
        ReservoirPull source = reservoir.Derived(() => new ReservoirPull(ClassPoints.Of(reservoir)));
        float[] pull = layout.Pack(source.On(window, kernel)), start = layout.Pack(window.Probabilities);
        (double budget, string? failure) = Loss.Reachable(window, lossBudget);
        var lossRow = new ConstraintRow(layout.Pack(window.Losses), budget * window.Size);
        (float[] weights, SolverReport report) = Run([lossRow, .. settings.Constraints.SelectMany(bound => RowsOf(bound, window, layout))]);
        if (report.Status == SolverStatus.Infeasible)
        {
            string names = string.Join(", ", settings.Constraints.Take(8).Select(bound => bound.Name));
            failure ??= $"No labels meet both the loss budget and the bounds on {names}, "
                + "so the bounds were left out. The traffic has changed, or they need widening.";
            (weights, report) = Run([lossRow]);
        }

        return failure is not null ? (weights, report with { Status = SolverStatus.Infeasible }, failure)
            : report.Status == SolverStatus.Optimal ? (weights, report, null)
            : (weights, report, $"The solver stopped after {report.Iterations} iterations with no proof of its answer. "
                + "Use a narrower 'bandwidth', or wider bounds.");

        (float[], SolverReport) Run(ConstraintRow[] rows)
        {
            var solver = new QuadraticSolver(layout, matrix, pull, source.SelfSimilarity(kernel, window.Loop), rows, window.Loop);
            SolverReport result = solver.Solve(start);
            return (solver.Weights, result);
        }
    }
}
