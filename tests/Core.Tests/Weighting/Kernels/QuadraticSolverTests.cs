using StreamCal.Core.Reservoirs;
using StreamCal.Core.Weighting.Kernels;

namespace StreamCal.Core.Tests.Weighting.Kernels;

public sealed class QuadraticSolverTests
{
    [Fact]
    public void Iterations_allocate_nothing()
    {
        var blobs = new Blobs();
        var window = blobs.Reservoir().WindowOf(blobs.Events(200));
        var layout = new SolverLayout([.. Enumerable.Range(0, 200)], 3);
        var kernel = new Kernel(KernelFamily.Gaussian, 1, 4);
        var source = new ReservoirPull(ClassPoints.Of(window.Reservoir));
        using var distances = new PairDistances(window.Points, window.Loop);
        using var matrix = new KernelMatrix(distances, kernel, window.Loop);
        float[] pull = layout.Pack(source.On(window, kernel)), start = layout.Pack(window.Probabilities);
        ConstraintRow[] rows = [new(layout.Pack(window.Losses), 200 * window.Probabilities.MeanOf(window.Losses) * 0.9)];

        // The least of a few runs: the first wait for another thread makes a lock, once.
        (long bytes, int iterations) = Enumerable.Range(0, 5).Min(_ =>
        {
            var solver = new QuadraticSolver(layout, matrix, pull, source.SelfSimilarity(kernel, window.Loop), rows, window.Loop);
            long before = GC.GetAllocatedBytesForCurrentThread();
            SolverReport report = solver.Solve(start);
            return (GC.GetAllocatedBytesForCurrentThread() - before, report.Iterations);
        });

        // The report itself is the only object.
        Assert.InRange(iterations, 50, 5000);
        Assert.InRange(bytes, 0, 128);
    }

    [Fact]
    public void The_projection_onto_the_simplex_agrees_with_a_sort()
    {
        var random = new Random(1);
        var layout = new SolverLayout([.. Enumerable.Range(0, 100)], 9);
        double[][] rows = Plain.Table(100, 9, (item, _) => random.Next(-8, 9) * MathF.Pow(4, (item % 8) - 4));
        float[] weights = layout.NewMatrix();

        Simplex.Project(layout.Pack(rows.ToMatrix()), weights, layout.Stride);

        Assert.All(layout.Unpack(weights).ToRows(), (found, item) =>
        {
            double shift = Enumerable.Range(1, 9).Max(count => (rows[item].OrderDescending().Take(count).Sum() - 1) / count);
            Assert.InRange(Plain.Distance([.. rows[item].Select(value => Math.Max(value - shift, 0))], found), 0, 1e-6);
        });
    }
}
