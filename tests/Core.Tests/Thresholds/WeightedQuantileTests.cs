using StreamCal.Core.Thresholds;

namespace StreamCal.Core.Tests.Thresholds;

public sealed class WeightedQuantileTests
{
    [Fact]
    public void Selection_agrees_with_a_sort_on_ties_and_zero_weights()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 1000; trial++)
        {
            int count = random.Next(1, trial % 20 == 0 ? 5000 : 200), levels = random.Next(2) == 0 ? 5 : 1_000_000;
            double[] scores = [.. Enumerable.Range(0, count).Select(_ => (double)random.Next(levels) / levels)];
            double[] weights = [.. scores.Select(_ => random.Next(3) == 0 ? 0 : random.NextDouble())];
            double alpha = 0.001 + (0.9 * random.NextDouble()), total = weights.Sum();

            Assert.Equal(Plain.Threshold(scores, weights, total, alpha), WeightedQuantile.Threshold(scores, weights, total, alpha));
        }
    }

    [Fact]
    public void A_rank_that_is_whole_but_for_rounding_is_not_raised() =>
        Assert.Equal(180, WeightedQuantile.Threshold([.. Enumerable.Range(1, 199)], [.. Enumerable.Repeat(1.0, 199)], 199, 0.1));

    [Fact]
    public void Each_class_gets_the_threshold_of_its_own_column()
    {
        var blobs = new Blobs();
        var window = blobs.Reservoir().WindowOf(blobs.Events(200));
        double[][] scores = window.Scores.ToRows();
        double[][] weights = Plain.Table(200, 3, (_, label) => new[] { 0.69, 0.3, 0.01 }[label]);

        var sets = new PredictionSets(window, new ConformalRule(window.Scores, weights.ToMatrix()), 0.1, perClass: true);

        double?[] expected =
        [
            .. Enumerable.Range(0, 3).Select(label => Plain.Threshold(
                [.. scores.Select(row => row[label])], [.. weights.Select(row => row[label])], 200 * weights[0][label], 0.1)),
        ];
        Assert.Null(expected[2]);
        Assert.Equal(expected, sets.ClassThresholds);
        Assert.Equal(Plain.Table(200, 3, (item, label) => scores[item][label] > expected[label] ? 0 : 1), sets.Inside.ToRows());
    }
}
