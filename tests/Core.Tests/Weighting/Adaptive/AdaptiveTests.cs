using StreamCal.Core.Weighting.Adaptive;

namespace StreamCal.Core.Tests.Weighting.Adaptive;

public sealed class AdaptiveTests
{
    [Fact]
    public void With_an_exact_model_the_weights_are_close_to_its_probabilities()
    {
        var blobs = new Blobs();
        var window = blobs.Reservoir(3000).WindowOf(blobs.Events(1000));

        using var weights = new AdaptiveWeighting().Solve(window);

        Assert.All(weights.Values.ToRows(), row => Assert.Equal(1, row.Sum(), 1e-9));
        Assert.InRange(weights.Values.Values.Zip(window.Probabilities.Values, (w, p) => Math.Abs(w - p)).Average(), 0, 0.025);
    }

    [Fact]
    public void A_shift_in_the_class_mix_is_measured_and_followed()
    {
        var blobs = new Blobs(classes: 4, spread: 1.6, seed: 3);
        var calibrator = new Calibrator(blobs.Reservoir(2000), new() { Score = Score.Create("lac") });
        Calibration frozen = calibrator.Freeze();
        int hardest = Enumerable.Range(0, 4).MinBy(label => frozen.CoverageOf(blobs.Events(500, Mix(label))));
        WindowEvent[] later = blobs.Events(10_000, Mix(hardest));

        Calibration result = calibrator.Solve(blobs.Events(2000, Mix(hardest)));

        Assert.Equal(UpdateStatus.Drifted, result.Status);
        Assert.Equal(0.85, result.Drift.ClassShares[$"c{hardest}"], 0.06);
        Assert.InRange(Math.Abs(result.CoverageOf(later) - 0.9), 0, 0.75 * Math.Abs(frozen.CoverageOf(later) - 0.9));

        static double[] Mix(int common) => [.. Enumerable.Range(0, 4).Select(label => label == common ? 0.85 : 0.05)];
    }

    [Fact]
    public void An_overconfident_model_is_corrected()
    {
        var blobs = new Blobs();

        Calibration result = Blobs.ReservoirOf(Sharpened(1500)).Solve(Sharpened(1000));

        Assert.InRange(result.CoverageOf(Sharpened(5000)), 0.875, 0.925);

        WindowEvent[] Sharpened(int count) => Array.ConvertAll(blobs.Events(count), item =>
        {
            double[] cubes = [.. item.Probabilities.ToArray().Select(p => p * p * p)];
            return item.With(probabilities: [.. cubes.Select(cube => cube / cubes.Sum())]);
        });
    }

    [Fact]
    public void A_window_far_from_the_reservoir_gets_wider_sets()
    {
        var blobs = new Blobs(spread: 3);
        Reservoir reservoir = blobs.Reservoir(1000);
        WindowEvent[] near = blobs.Events(500), far = [.. near.Select(item => item.With([.. item.Features.ToArray().Select(x => 4 * x)]))];

        Assert.True(reservoir.Solve(far).Levels[0].MeanSetSize > reservoir.Solve(near).Levels[0].MeanSetSize + 0.3);
    }

    [Fact]
    public void The_class_mix_is_a_fixed_point_of_expectation_maximisation()
    {
        var blobs = new Blobs(spread: 2.5);
        Reservoir reservoir = blobs.Reservoir();
        double[][] given = [.. blobs.Events(500, [0.7, 0.2, 0.1]).Select(item => item.Probabilities.ToArray())];

        double[][] corrected = new ClassMix(given.ToMatrix(), reservoir.ClassShares).Correct(given.ToMatrix()).ToRows();

        double[] usual = [.. reservoir.ClassCounts.Select(count => count / 400.0)];
        double[] ratios = [.. usual.Select((share, label) => (corrected.Sum(row => row[label]) + (3 * share)) / 503 / share)];
        Assert.All(given, (row, item) => Assert.Equal(row[0] * ratios[0] / Plain.Dot(row, ratios), corrected[item][0], 1e-4));
    }
}
