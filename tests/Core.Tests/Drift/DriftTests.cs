using StreamCal.Core.Drift;

namespace StreamCal.Core.Tests.Drift;

public sealed class DriftTests
{
    private readonly Blobs blobs = new();

    [Fact]
    public void Steady_traffic_raises_no_alarm()
    {
        var calibrator = new Calibrator(blobs.Reservoir(1000), new());

        Calibration[] results = [.. Enumerable.Range(0, 30).Select(_ => calibrator.Solve(blobs.Events(500)))];

        Assert.All(results, result => Assert.Equal(UpdateStatus.Ok, result.Status));
        Assert.InRange(results.Average(result => result.Drift.NovelShare), 0.002, 0.025);
    }

    [Fact]
    public void A_tiny_difference_in_a_huge_window_raises_no_alarm()
    {
        Reservoir reservoir = blobs.Reservoir(10_000);

        DriftReport drift = reservoir.Solve([.. blobs.Events(30_000).Select(item => item.WithFeature(2, x => x + 0.1f))]).Drift;

        Assert.Equal("x2", drift.Features[0].Name);
        Assert.False(drift.Detected);
    }

    [Fact]
    public void A_moved_feature_is_named_with_its_shift()
    {
        Reservoir reservoir = blobs.Reservoir(1000);
        WindowEvent[] window = [.. blobs.Events(500).Select(item => item.WithFeature(2, x => x - 1))];

        Calibration result = reservoir.Solve(window);

        Assert.Equal((UpdateStatus.Drifted, "x2"), (result.Status, result.Drift.Features[0].Name));
        Assert.Equal(Plain.Points(reservoir, window).Average(point => point[2]), result.Drift.Features[0].Shift, 0.01);
        Assert.StartsWith("The window differs", result.Warnings[0]);
    }

    [Theory]
    [InlineData("reversed")]
    [InlineData("constant")]
    public void Probabilities_that_do_not_fit_their_features_are_drift(string fault)
    {
        double[] Spoilt(double[] given) => fault == "reversed" ? [.. given.Reverse()] : [.. given.Select((_, at) => at == 0 ? 1.0 : 0)];

        Calibration result = blobs.Reservoir(1000)
            .Solve([.. blobs.Events(500).Select(item => new WindowEvent(item.Features, Spoilt(item.Probabilities.ToArray()), item.Draw))]);

        Assert.Equal(UpdateStatus.Drifted, result.Status);
        Assert.Contains("Check the order of the classes", result.Warnings[0]);
    }

    [Fact]
    public void Events_far_from_every_row_are_novel()
    {
        WindowEvent[] window = [.. blobs.Events(400).Select((item, at) => at < 100 ? item.With(features: [9, -9, 9, -9]) : item)];

        Assert.InRange(blobs.Reservoir().Solve(window).Drift.NovelShare, 0.25, 0.29);
    }

    [Fact]
    public void The_tests_give_their_tabled_values()
    {
        double[] left = [1, 2, 2, 3], right = [2, 2, 4, 5];
        int[] first = [.. Enumerable.Range(0, 100).Select(at => at < 60 ? 0 : 2)], second = [.. first.Select(label => 2 - label)];

        Assert.Equal(0.5, TwoSampleTests.KolmogorovDistance(left, right));
        Assert.Equal(0.05, TwoSampleTests.KolmogorovSmirnov(left, right, Math.Pow(1.3581 / 0.5, 2)), 1e-4);

        // The statistic is 8, on one degree of freedom: the empty class does not count.
        Assert.Equal(0.004678, TwoSampleTests.ChiSquare(first, second, 3, 50), 1e-6);
    }
}
