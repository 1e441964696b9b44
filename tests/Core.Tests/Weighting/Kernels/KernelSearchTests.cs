using StreamCal.Core.Thresholds;

namespace StreamCal.Core.Tests.Weighting.Kernels;

public sealed class KernelSearchTests
{
    private static readonly double[] Bandwidths = [.. Enumerable.Range(0, 10).Select(step => Math.Pow(10, -1 + (step / 3.0)))];

    public static MatrixTheoryData<KernelFamily, int> Problems => new(Enum.GetValues<KernelFamily>(), [1, 2, 5, 30]);

    [Theory]
    [MemberData(nameof(Problems))]
    public void The_bandwidth_is_that_of_a_dense_search(KernelFamily family, int features) => Check([family], features, repeats: 0);

    [Theory]
    [InlineData(3)]
    [InlineData(30)]
    public void The_search_also_chooses_among_families(int features) => Check(Enum.GetValues<KernelFamily>(), features, repeats: 0);

    [Fact]
    public void Repeated_rows_are_left_out() => Check([KernelFamily.Gaussian], features: 8, repeats: 40);

    [Fact]
    public void A_given_bandwidth_is_used()
    {
        var blobs = new Blobs();
        var settings = new CalibrationSettings { Method = Method.Kernel, Bandwidth = 0.7 };

        Assert.Equal(0.7, blobs.Reservoir().Solve(blobs.Events(50), settings).Solver.Bandwidth);
    }

    // The window slides, so that a search which builds on the last one is held to the same answer.
    private static void Check(KernelFamily[] families, int features, int repeats)
    {
        var blobs = new Blobs(classes: 4, features, spread: 3, seed: features);
        Reservoir reservoir = blobs.Reservoir(100);
        var calibrator = new Calibrator(reservoir, new() { Method = Method.Kernel, Kernels = families });
        WindowEvent[] events = blobs.Events(180);
        foreach (WindowEvent[] distinct in new[] { events[..150], events[15..165], events[30..] })
        {
            WindowEvent[] window = [.. distinct, .. blobs.Events(repeats).Select((item, at) => item.With(distinct[at].Features.ToArray()))];
            var prepared = reservoir.WindowOf(window);
            double[][] marks = new PredictionSets(prepared, new ConformalRule(prepared.Scores, prepared.MostLikely()), 0.1).Inside.ToRows();
            double[][] points = Plain.Points(reservoir, distinct);

            SolverReport report = calibrator.Solve(window).Solver;

            (KernelFamily Family, double Bandwidth) best = families.SelectMany(_ => Bandwidths, (family, bandwidth) => (family, bandwidth))
                .MinBy(kernel => Plain.InterpolationNorm(Plain.Gram(kernel.family, kernel.bandwidth, points, points), marks));
            Assert.Equal(best, (Enum.Parse<KernelFamily>(report.Kernel, ignoreCase: true), report.Bandwidth.Value));
        }
    }
}
