using StreamCal.Core.Neighbours;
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

    [Theory]
    [InlineData("aps")]
    [InlineData("lac")]
    public void A_class_of_one_percent_is_covered_from_an_ordinary_window(string score)
    {
        var blobs = new Blobs(classes: 2, spread: 2);
        double[] mix = [0.99, 0.01];
        var settings = new CalibrationSettings { PerClass = true, Score = Score.Create(score) };

        Calibration result = Blobs.ReservoirOf(blobs.Events(8000, mix)).Solve(blobs.Events(300, mix), settings);

        double coverage = result.CoverageOf(blobs.Events(3000, [0, 1]));
        Assert.InRange(coverage, 0.84, 0.96);
        Assert.Equal(coverage, result.Levels[0].ClassCoverage[1].Value, 0.06);
        Assert.InRange(result.CoverageOf(blobs.Events(3000, [1, 0])), 0.86, 0.94);
    }

    [Fact]
    public void A_class_with_no_rows_to_learn_from_is_in_every_set()
    {
        var blobs = new Blobs();
        double[] mix = [0.5, 0.5, 0];
        Reservoir reservoir = Blobs.ReservoirOf(blobs.Events(1000, mix));

        Calibration result = reservoir.Solve(blobs.Events(300, mix), new CalibrationSettings { PerClass = true });

        Assert.Equal([false, false, true], result.Levels[0].ClassThresholds.Select(threshold => threshold is null));
    }

    [Fact]
    public void A_category_of_one_row_has_no_relevance_and_one_of_a_few_rows_has()
    {
        IEnumerable<WindowEvent> rows = new Blobs().Events(1000)
            .Select((row, at) => row.WithFeature(0, _ => at == 7 ? 1 : 0).WithFeature(1, _ => at < 20 && row.Label == 0 ? 1 : 0));

        double[] relevance = new Embedding(Blobs.ReservoirOf([.. rows])).Relevance;

        Assert.Equal(0, relevance[0]);
        Assert.InRange(relevance[1], 0.05, 0.2);
    }

    [Fact]
    public void The_threshold_does_not_depend_on_the_draws()
    {
        var blobs = new Blobs();
        Reservoir reservoir = blobs.Reservoir();
        WindowEvent[] window = blobs.Events(200);
        WindowEvent[] redrawn = Array.ConvertAll(window, item => new WindowEvent(item.Features, item.Probabilities, 0.99));

        Assert.Equal(reservoir.Solve(window).Levels[0].Threshold.Value, reservoir.Solve(redrawn).Levels[0].Threshold.Value, 1e-9);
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
