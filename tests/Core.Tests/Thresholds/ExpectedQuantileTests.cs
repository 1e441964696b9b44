using CsCheck;
using StreamCal.Core.Thresholds;
using StreamCal.Core.Windows;

namespace StreamCal.Core.Tests.Thresholds;

public sealed class ExpectedQuantileTests
{
    public static TheoryData<string> Scores => [.. Score.Names];

    [Fact]
    public void It_is_the_least_threshold_that_reaches_the_weight()
    {
        // Tenths give many ties, points and shared ends.
        Gen<double> score = Gen.OneOf(Gen.Int[0, 10].Select(tenths => tenths / 10.0), Gen.Int[0, 100_000].Select(at => at / 1e5));
        var range = Gen.Select(score, Gen.OneOf(Gen.Const(0.0), score), Gen.Int[0, 9], (low, width, weight) => (low, low + width, weight));
        Gen.Select(range.Array[1, 60], Gen.Double[0.01, 0.99]).Sample(
            (ranges, share) =>
            {
                (double Low, double High, int Weight)[] all = [.. ranges, (0.5, 0.5, 1)];
                using var quantile = new ExpectedQuantile(all.Length);
                Array.ForEach(all, each => quantile.Add(each.Low, each.High, each.Weight));
                double needed = share * quantile.TotalWeight;

                double found = quantile.Find(needed);

                return WeightInside(found) >= needed - 1e-9 && WeightInside(found - 1e-6) < needed + 1e-12;

                double WeightInside(double threshold) =>
                    all.Sum(each => each.Weight * ScoreRanges.ChanceInside(each.Low, each.High, threshold));
            },
            seed: "0000000000a1",
            iter: 2000);
    }

    [Theory]
    [MemberData(nameof(Scores))]
    public void A_labels_chance_is_the_share_of_draws_that_put_it_in_the_set(string name)
    {
        const int Draws = 1000;
        var blobs = new Blobs(classes: 4);
        Score score = Score.Create(name);
        var window = new Window(blobs.Reservoir(20), blobs.Events(30), score, Shorthand.NewLoop());
        var sets = new PredictionSets(window, new ConformalRule(window.Scores, window.Probabilities), alpha: 0.2);
        double[] scores = new double[4];

        for (int item = 0; item < window.Size; item++)
        {
            double[] shares = new double[4];
            for (int draw = 0; draw < Draws; draw++)
            {
                score.Compute(window.Events[item].Probabilities.Span, (draw + 0.5) / Draws, scores);
                shares = [.. shares.Zip(scores, (share, each) => share + (each <= sets.Threshold ? 1.0 / Draws : 0))];
            }

            Assert.All(shares, (share, label) => Assert.Equal(share, sets.Chances[item, label], 1.0 / Draws));
        }
    }
}
