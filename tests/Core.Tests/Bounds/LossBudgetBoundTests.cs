using StreamCal.Core.Bounds;

namespace StreamCal.Core.Tests.Bounds;

public sealed class LossBudgetBoundTests
{
    [Fact]
    public void The_range_is_that_of_all_labellings_within_the_budget()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 200; trial++)
        {
            double[][] inside = Plain.Table(6, 3, (_, _) => random.Next(2)), losses = Plain.Table(6, 3, (_, _) => random.Next(12) / 4.0);
            double budget = losses.Average(row => row.Min()) + random.NextDouble();
            (double Covered, double Loss)[] all =
                [.. Plain.Labellings(6, 3).Select(labels => (Mean(inside, labels), Mean(losses, labels)))];

            (double lower, double upper) = LossBudgetBound.Range(inside.ToMatrix(), losses.ToMatrix(), budget);

            Assert.Equal(Plain.LeastMix(all, budget), lower, 1e-9);
            Assert.Equal(-Plain.LeastMix(all.Select(each => (-each.Covered, each.Loss)), budget), upper, 1e-9);
        }

        static double Mean(double[][] table, int[] labels) => labels.Select((label, item) => table[item][label]).Average();
    }

    [Fact]
    public void A_budget_out_of_reach_says_nothing() => Assert.Equal(
        (0, 1), LossBudgetBound.Range(Plain.Table(4, 2, (_, label) => label).ToMatrix(), Plain.Table(4, 2, (_, _) => 1).ToMatrix(), 0.5));
}
