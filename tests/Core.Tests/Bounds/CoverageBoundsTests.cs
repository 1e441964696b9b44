namespace StreamCal.Core.Tests.Bounds;

public sealed class CoverageBoundsTests
{
    [Fact]
    public void At_usual_sizes_the_theorem_gives_the_mean_set_size()
    {
        var blobs = new Blobs();

        Level level = blobs.Reservoir().Solve(blobs.Events(300), Method.Kernel).Levels[0];

        Assert.Equal(level.MeanSetSize, level.GapBound, 1e-6);
        Assert.Equal(level.GapBound + Math.Sqrt(Math.Log(40) / 600) + (2.0 / 301), level.GapBounds[CoverageBasis.Theorem], 1e-9);
    }

    [Fact]
    public void On_a_large_easy_problem_the_theorem_falls_below_its_value_at_zero()
    {
        var blobs = new Blobs(classes: 2, features: 2, spread: 30);
        var settings = new CalibrationSettings { Method = Method.Kernel, Score = Score.Create("lac"), Bandwidth = 1 };
        (int n, int m) = (2000, 4000);

        Calibration result = blobs.Reservoir(m).Solve(blobs.Events(n), settings);

        // Each class is nearly one point, so the best f is one bump of height 1 for each, of norm √2 in all.
        double lambda = (2 * (1 + Math.Sqrt(Math.Log(40))) * Math.Sqrt((1.0 / n) + (1.0 / m))) + result.Solver.Discrepancy.Value;
        Assert.Equal(1, result.Levels[0].MeanSetSize);
        Assert.InRange(result.Levels[0].GapBound, lambda * Math.Sqrt(2) * 0.98, (lambda * Math.Sqrt(2)) + 0.03);
    }

    [Theory]
    [InlineData(Method.Adaptive, CoverageBasis.HeldOut)]
    [InlineData(Method.Kernel, CoverageBasis.HeldOut)]
    [InlineData(Method.Naive, CoverageBasis.HeldOut)]
    [InlineData(Method.Supervised, CoverageBasis.Supervised)]
    public void The_interval_holds_the_true_coverage_of_steady_traffic(Method method, string basis)
    {
        var blobs = new Blobs();

        Calibration result = blobs.Reservoir(1000).Solve(blobs.Events(600), method);

        CoverageInterval interval = result.Levels[0].Coverage;
        Assert.Equal(basis, interval.Basis);
        Assert.InRange(result.CoverageOf(blobs.Events(10_000)), interval.Lower, interval.Upper);
        Assert.InRange(interval.Upper - interval.Lower, 0.03, 0.13);
    }

    [Theory]
    [InlineData(0.06)]
    [InlineData(-0.1)]
    public void With_a_correction_from_labels_the_interval_holds_both_readings(double correction)
    {
        var blobs = new Blobs();
        var calibrator = new Calibrator(blobs.Reservoir(1000), new());

        Calibration result = calibrator.Calibrate(blobs.Events(600), isRolling: false, _ => correction, CancellationToken.None);

        CoverageInterval interval = result.Levels[0].Coverage;
        Assert.InRange(0.9, interval.Lower, interval.Upper);
        Assert.InRange(0.9 + correction, interval.Lower, interval.Upper);
    }

    [Fact]
    public void An_interval_wholly_below_the_target_is_degraded()
    {
        var blobs = new Blobs();

        Calibration result = blobs.Reservoir().Solve(blobs.Events(500), Method.Naive);

        Assert.Equal(UpdateStatus.Degraded, result.Status);
        Assert.StartsWith("Coverage is at most", result.Warnings[0]);
    }
}
