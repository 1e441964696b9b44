namespace StreamCal.Core.Tests.Contracts;

public sealed class ScoreTests
{
    public static TheoryData<string> Names => [.. Score.Names];

    [Theory]
    [InlineData("lac", new[] { 0.8, 0.5, 0.95, 0.75 })]
    [InlineData("aps", new[] { 0.85, 0.25, 0.975, 0.625 })]
    [InlineData("raps", new[] { 0.86, 0.25, 0.995, 0.625 })]
    [InlineData("saps", new[] { 0.8, 0.25, 1.0, 0.6 })]
    public void Each_score_gives_its_worked_example(string name, double[] expected) =>
        Assert.Equal(expected, Compute(Score.Create(name), [0.2, 0.5, 0.05, 0.25], 0.5), Close);

    [Fact]
    public void Unrandomised_aps_counts_the_whole_of_the_label() =>
        Assert.Equal([0.8, 0.5, 1.0], Compute(Score.Create("aps", new() { Randomized = false }), [0.3, 0.5, 0.2], 0.1), Close);

    [Theory]
    [MemberData(nameof(Names))]
    public void Each_score_follows_its_definition_with_ties_and_many_classes(string name)
    {
        var random = new Random(1);
        Score score = Score.Create(name, new() { RankPenalty = 0.3, FreeRanks = 1 });
        foreach (int classes in new[] { 2, 3, 5, 10, 16, 17, 26, 33, 64, 65, 100, 300 })
        {
            int[] counts = [1, .. Enumerable.Range(1, classes - 1).Select(_ => random.Next(classes))];
            double[] p = [.. counts.Select(count => (double)count / counts.Sum())];
            double draw = random.NextDouble();

            Assert.Equal(p.Select(own => Definition(name, p, own, draw)), Compute(score, p, draw), Close);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Tied_labels_score_exactly_alike(string name)
    {
        double[] scores = Compute(Score.Create(name), [0.33, 0.34, 0.33], 0.7);

        Assert.Equal(scores[0], scores[2]);
        Assert.True(scores[1] < scores[0]);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_certain_model_ranks_its_label_strictly_first(string name)
    {
        double[] scores = Compute(Score.Create(name), [1, 0, 0], 0.7);

        Assert.All(scores, score => Assert.InRange(score, 0, 2));
        Assert.True(scores[0] < scores[1]);
    }

    [Fact]
    public void Defaults_are_filled_in_and_foreign_parameters_dropped()
    {
        Assert.Equal(new() { Randomized = true, RankPenalty = 0.01, FreeRanks = 2 }, Score.Create("raps").Parameters);
        Assert.Equal(new() { Randomized = true, RankPenalty = 0.2 }, Score.Create("saps", new() { FreeRanks = 5 }).Parameters);
        Assert.Null(Score.Create("lac", new() { Randomized = false }).Parameters);
    }

    [Fact]
    public void An_unknown_name_is_refused_with_the_known_ones() =>
        Assert.Contains("aps, lac, raps, saps", Assert.Throws<ArgumentException>(() => Score.Create("thr")).Message);

    [Theory]
    [InlineData(-0.1, 1)]
    [InlineData(double.NaN, 1)]
    [InlineData(double.PositiveInfinity, 1)]
    [InlineData(0.1, -1)]
    public void Parameters_out_of_range_are_refused(double penalty, int freeRanks) =>
        Assert.Throws<ArgumentException>(() => Score.Create("raps", new() { RankPenalty = penalty, FreeRanks = freeRanks }));

    private static double Definition(string name, double[] p, double own, double draw)
    {
        int rank = 1 + p.Count(other => other > own);
        double aps = p.Where(other => other > own).Sum() + (draw * own);
        return name switch
        {
            "lac" => 1 - own,
            "aps" => aps,
            "raps" => aps + (0.3 * (rank - 1)),
            _ => rank == 1 ? draw * own : p.Max() + ((rank - 2 + draw) * 0.3),
        };
    }

    private static bool Close(double left, double right) => Math.Abs(left - right) < 1e-12;

    private static double[] Compute(Score score, double[] probabilities, double draw)
    {
        double[] scores = new double[probabilities.Length];
        score.Compute(probabilities, draw, scores);
        return scores;
    }
}
