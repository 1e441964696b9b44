using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using StreamCal.Core.Weighting.Kernels;

namespace StreamCal.Core.Tests.Weighting.Kernels;

public sealed class KernelWeightingTests
{
    private static readonly Gen<(int Seed, int Events, int Classes, KernelFamily Family, double Bandwidth, int Bounds)> Problems =
        Gen.Select(Gen.Int[0, 1_000_000], Gen.Int[2, 40], Gen.Int[2, 4], Gen.Enum<KernelFamily>(), Gen.Double[0.3, 2], Gen.Int[0, 3]);

    [Fact]
    public void The_weights_are_feasible_and_the_certificate_is_true()
    {
        var random = new PCG(1, 1);
        Assert.All(Enumerable.Range(0, 50).Select(_ => Problems.Generate(random, null, out Size _)), problem =>
        {
            var blobs = new Blobs(problem.Classes, seed: problem.Seed);
            Reservoir reservoir = blobs.Reservoir(60);
            WindowEvent[] events = blobs.Events(problem.Events);
            int n = events.Length;

            // The model's own probabilities meet every row narrowly, so the problem is feasible and the rows often bind.
            double[][] model = [.. events.Select(item => item.Probabilities.ToArray())], losses = Plain.Losses(events);
            double budget = (Plain.Dot(model, losses) / n) + 0.02, error = 1 - model.Average(row => row.Max());
            double first = model.Average(row => row[0]), second = model.Average(row => row[1]);
            WeightConstraint[] bounds =
            [
                WeightConstraint.ClassShare(reservoir, "c0", first - 0.01, first + 0.01),
                WeightConstraint.ErrorRate(null, error + 0.01),
                WeightConstraint.ClassShare(reservoir, "c1", second - 0.01, null),
            ];
            var settings = new CalibrationSettings
            {
                Kernels = [problem.Family],
                Bandwidth = problem.Bandwidth,
                Constraints = bounds[..problem.Bounds],
            };

            using var result = new KernelWeighting(reservoir, settings, budget).Solve(reservoir.WindowOf(events));

            double[][] weights = result.Values.ToRows();
            (double[][] Row, double Limit)[] rows =
                [(losses, n * budget), .. settings.Constraints.SelectMany(bound => RowsOf(bound, events))];
            Assert.Equal(SolverStatus.Optimal, result.Solver.Status);
            Assert.All(weights, row => Assert.True(row.Min() >= 0 && Math.Abs(row.Sum() - 1) < 1e-9));
            Assert.All(rows, row => Assert.InRange(Plain.Dot(row.Row, weights) - row.Limit, double.MinValue, 1e-5 * n));

            var plain = new PlainProgram(reservoir, events, problem.Family, problem.Bandwidth);
            double least = plain.Discrepancy(plain.Minimise(rows));
            Assert.Equal(plain.Discrepancy(weights), result.Solver.Discrepancy.Value, 1e-5);
            Assert.InRange(result.Solver.Discrepancy.Value - least, -2e-5, result.Solver.DualityGap.Value + 2e-5);
            Assert.InRange(result.Solver.DualityGap.Value, 0, 1e-4);
        });
    }

    [Theory]
    [InlineData(Method.Kernel)]
    [InlineData(Method.Wasserstein)]
    public void A_budget_out_of_reach_is_degraded_and_does_not_collapse_to_naive(Method method)
    {
        var blobs = new Blobs();
        Reservoir reservoir = blobs.Reservoir();
        WindowEvent[] window = blobs.Events(300);

        Calibration result = reservoir.Solve(window, new CalibrationSettings { Method = method, Loss = 0.01 });

        Assert.Equal((UpdateStatus.Degraded, SolverStatus.Infeasible), (result.Status, result.Solver.Status));
        Assert.StartsWith("The loss budget of 0.01 is out of reach", result.Warnings[0]);
        Assert.True(result.Levels[0].MeanSetSize > reservoir.Solve(window, Method.Naive).Levels[0].MeanSetSize + 0.2);
    }

    [Fact]
    public void Bounds_that_cannot_be_met_are_degraded_and_left_out()
    {
        var blobs = new Blobs();
        Reservoir reservoir = blobs.Reservoir();
        WindowEvent[] window = blobs.Events(200);
        WeightConstraint[][] impossible =
        [
            [WeightConstraint.ClassShare(reservoir, "c0", 0.6, null), WeightConstraint.ClassShare(reservoir, "c1", 0.6, null)],
            [WeightConstraint.ErrorRate(0.95, null)],
            [WeightConstraint.ClassShare(reservoir, "c0", 1.5, null)],
        ];

        Assert.All(impossible, bounds =>
        {
            Calibration result = reservoir.Solve(window, new CalibrationSettings { Method = Method.Kernel, Constraints = bounds });

            Assert.Equal((UpdateStatus.Degraded, SolverStatus.Infeasible), (result.Status, result.Solver.Status));
            Assert.Contains(bounds[0].Name, result.Warnings[0]);
            Assert.Equal(reservoir.Solve(window, Method.Kernel).Levels[0].Threshold, result.Levels[0].Threshold);
        });
    }

    [Fact]
    public void A_quantity_that_is_not_a_number_is_refused()
    {
        var blobs = new Blobs();
        var settings = new CalibrationSettings { Method = Method.Kernel, Constraints = [new("the cost", (_, _) => double.NaN, 0, 1)] };

        Assert.Contains("the cost", Assert.Throws<CalibrationException>(() => blobs.Reservoir().Solve(blobs.Events(20), settings)).Message);
    }

    private static IEnumerable<(double[][] Row, double Limit)> RowsOf(WeightConstraint bound, WindowEvent[] events) =>
        from side in new[] { (Sign: 1, Limit: bound.AtMost), (Sign: -1, Limit: bound.AtLeast) }
        where side.Limit is not null
        select (
            Plain.Table(events.Length, events[0].Probabilities.Length, (item, label) => side.Sign * bound.Quantity(events[item], label)),
            side.Sign * side.Limit.Value * events.Length);

    /// <summary>The same program with dense matrices, solved by another method: ADMM.</summary>
    private sealed class PlainProgram
    {
        private readonly double[][] gram, pull;
        private readonly double constant;
        private readonly int n, classes;

        public PlainProgram(Reservoir reservoir, WindowEvent[] events, KernelFamily family, double bandwidth)
        {
            (n, classes, int m) = (events.Length, reservoir.Classes.Count, reservoir.Count);
            double[][] points = Plain.Points(reservoir, events), rows = Plain.Points(reservoir);
            double[][] shares = Plain.Table(m, classes, (row, label) => reservoir.Rows[row].Label == label ? 1.0 / m : 0);
            gram = Plain.Gram(family, bandwidth, points, points);
            pull = Plain.Times(Plain.Gram(family, bandwidth, points, rows), shares);
            constant = Plain.Dot(shares, Plain.Times(Plain.Gram(family, bandwidth, rows, rows), shares));
        }

        public double Discrepancy(double[][] weights) =>
            Math.Sqrt((Plain.Dot(weights, Plain.Times(gram, weights)) / n / n) - (2 * Plain.Dot(pull, weights) / n) + constant);

        // Minimises ½xᵀPx − qᵀx with lower ≤ Ax ≤ upper, where A stacks the identity, the row sums and the constraint rows.
        public double[][] Minimise((double[][] Row, double Limit)[] rows)
        {
            int size = n * classes;
            double[] norms = [.. rows.Select(row => Math.Sqrt(Plain.Dot(row.Row, row.Row)))];
            var p = Matrix<double>.Build.Dense(size, size, (i, j) => i % classes == j % classes ? gram[i / classes][j / classes] : 0);
            var q = Vector<double>.Build.Dense(size, i => n * pull[i / classes][i % classes]);
            var a = Matrix<double>.Build.Sparse(size + n + rows.Length, size, (i, j) =>
                i < size ? (i == j ? 1 : 0)
                : i < size + n ? (i - size == j / classes ? 1 : 0)
                : rows[i - size - n].Row[j / classes][j % classes] / norms[i - size - n]);
            var lower = Vector<double>.Build.Dense(a.RowCount, i => i < size ? 0 : i < size + n ? 1 : double.MinValue);
            var upper = Vector<double>.Build.Dense(a.RowCount, i => i < size + n ? 1 : rows[i - size - n].Limit / norms[i - size - n]);
            double[][] inverse = (p + a.TransposeThisAndMultiply(a)).Inverse().ToRowArrays();
            Vector<double> x = q, z = 0 * upper, dual = 0 * upper;
            for (int step = 0; step < 1_000_000; step++)
            {
                double[] right = (q + a.TransposeThisAndMultiply(z - dual)).ToArray();
                x = Vector<double>.Build.Dense(size, i => System.Numerics.Tensors.TensorPrimitives.Dot<double>(inverse[i], right));
                Vector<double> image = a * x, before = z;
                z = (image + dual).PointwiseMaximum(lower).PointwiseMinimum(upper);
                dual += image - z;
                if ((image - z).InfinityNorm() < 1e-6 && (z - before).InfinityNorm() < 1e-5)
                {
                    return Plain.Table(n, classes, (item, label) => x[(item * classes) + label]);
                }
            }

            throw new InvalidOperationException("ADMM did not converge.");
        }
    }
}
