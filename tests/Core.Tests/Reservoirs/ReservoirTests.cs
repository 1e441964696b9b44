namespace StreamCal.Core.Tests.Reservoirs;

public sealed class ReservoirTests
{
    private readonly Blobs blobs = new();

    [Fact]
    public void Features_are_standardised_by_mean_and_population_deviation()
    {
        var wide = new Blobs(features: 37);
        Reservoir reservoir = wide.Reservoir(50);
        WindowEvent[] events = wide.Events(3);

        var points = reservoir.WindowOf(events).Points;

        Assert.All(Plain.Points(reservoir, events), (expected, at) =>
            Assert.InRange(Plain.Distance(expected, [.. points[at].ToArray()]), 0, 1e-5));
    }

    [Theory]
    [InlineData(float.NaN, 0)]
    [InlineData(1e30f, 1e5f)]
    [InlineData(float.NegativeInfinity, -1e5f)]
    public void Missing_and_wild_values_are_tamed_in_every_column(float given, float expected)
    {
        float[] point = new float[37];

        new Blobs(features: 37).Reservoir(50).Standardiser.Apply([.. point.Select(_ => given)], point);

        Assert.All(point, value => Assert.Equal(expected, value));
    }

    [Fact]
    public void A_large_reservoir_is_sampled_evenly_and_repeatably()
    {
        ReservoirRow[] rows = [.. Enumerable.Range(0, 30_000).Select(at => new ReservoirRow(new float[] { at }, at / 15_000))];

        Reservoir first = new(["x"], ["a", "b"], rows), second = new(["x"], ["a", "b"], rows);

        Assert.Equal((10_000, first.Hash), (second.Count, second.Hash));
        Assert.InRange(first.ClassCounts[0], 4850, 5150);
    }

    [Fact]
    public void The_hash_follows_the_content()
    {
        WindowEvent[] rows = blobs.Events(20);

        Assert.NotEqual(Blobs.ReservoirOf(rows).Hash, Blobs.ReservoirOf([rows[0].WithFeature(0, x => x + 1), .. rows[1..]]).Hash);
        Assert.NotEqual(Blobs.ReservoirOf(rows).Hash, Blobs.ReservoirOf(rows, withProbabilities: false).Hash);
    }

    [Fact]
    public void Every_problem_is_reported_at_once()
    {
        var refusal = Assert.Throws<CalibrationException>(() => new Reservoir([], ["a", "a"], [new(new float[1], 5)]));

        Assert.Collection(
            refusal.Message.Split('\n'),
            line => Assert.Contains("0 features", line),
            line => Assert.Contains("each named once", line),
            line => Assert.Contains("2 rows", line),
            line => Assert.Contains("row 1 ", line));
    }

    [Fact]
    public void A_sound_reservoir_gives_no_warning() => Assert.Empty(blobs.Reservoir().Solve(blobs.Events(300)).Warnings);

    [Fact]
    public void In_sample_probabilities_are_noticed()
    {
        WindowEvent[] memorised =
        [
            .. blobs.Events(400)
                .Select(row => row.With(probabilities: [.. Enumerable.Range(0, 3).Select(label => label == row.Label ? 0.9 : 0.05)])),
        ];

        Assert.Contains(Blobs.ReservoirOf(memorised).Solve(blobs.Events(100)).Warnings, warning => warning.Contains("in-sample"));
    }

    [Fact]
    public void A_reservoir_too_small_for_the_alpha_is_noticed() =>
        Assert.Contains(blobs.Reservoir(60).Solve(blobs.Events(100)).Warnings, warning => warning.Contains("Use at least 100"));

    [Theory]
    [InlineData(0, "no rows of 'c2'")]
    [InlineData(3, "fewer than 10 rows of 'c2'")]
    public void A_class_with_too_few_rows_is_named(int rows, string expected)
    {
        Reservoir reservoir = Blobs.ReservoirOf([.. blobs.Events(300, [0.5, 0.5, 0]), .. blobs.Events(rows, [0, 0, 1])]);

        Assert.All(Shorthand.Methods, method => Assert.Contains(expected, string.Concat(
            ThresholdUpdate.FromJson(reservoir.Solve(blobs.Events(100), method).Update().ToJson()).Warnings)));
    }
}
