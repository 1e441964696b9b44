namespace StreamCal.Core.Tests.Findings;

public sealed class ReservoirFindingTests
{
    private readonly Blobs blobs = new();
    private readonly Random random = new(3);

    [Theory]
    [InlineData("rotated", "point at wrong classes")]
    [InlineData("two swapped", "point at wrong classes")]
    [InlineData("constant", "say no more")]
    [InlineData("of other rows", "say no more")]
    public void Probabilities_that_do_not_fit_the_labels_have_no_skill(string fault, string expected)
    {
        var separate = new Blobs(classes: 6, features: 8, spread: 3);
        WindowEvent[] rows = separate.Events(3000).WithOutputs(given => fault switch
        {
            "rotated" => [.. given[1..], given[0]],
            "two swapped" => [given[1], given[0], .. given[2..]],
            "constant" => [1, 2, 3, 4, 5, 6],
            _ => separate.Events(1)[0].Probabilities.ToArray(),
        });

        Assert.Contains(expected, Start(rows).Finds("reservoir-no-skill", UpdateStatus.Degraded));
    }

    [Fact]
    public void The_score_of_the_predicted_class_is_no_probability_of_one_class()
    {
        WindowEvent[] rows = new Blobs(classes: 2).Events(2000, [0.7, 0.3]).WithOutputs(given => [7 * given[0], 3 * given[1]]);

        Start(rows).Lacks("reservoir-no-skill");
        Start(rows.WithOutputs(given => [given.Min(), given.Max()])).Finds("reservoir-no-skill", UpdateStatus.Degraded);
    }

    [Theory]
    [InlineData(60, 1)]
    [InlineData(3000, 1)]
    [InlineData(3000, 10)]
    public void A_weak_model_with_class_weights_or_too_much_confidence_still_has_skill(int rows, double power)
    {
        // It takes the classes to be equally likely, so its loss is far worse than that of the class shares.
        Assert.All(Enumerable.Range(1, 10), seed =>
        {
            var weak = new Blobs(classes: 2, features: 20, spread: 0.4, seed);
            Start(weak.Events(rows, [0.9, 0.1]).ToThePower(power)).Lacks("reservoir-no-skill");
        });
    }

    [Theory]
    [InlineData(0.9)]
    [InlineData(1)]
    public void A_model_that_knows_every_row_is_in_sample(double confidence)
    {
        WindowEvent[] rows = Array.ConvertAll(blobs.Events(400), row =>
            row.With(probabilities: [.. Enumerable.Range(0, 3).Select(label => label == row.Label ? confidence : (1 - confidence) / 2)]));

        Blobs.ReservoirOf(rows).Solve(blobs.Events(100)).Finds("reservoir-in-sample");
    }

    [Theory]
    [InlineData(2, 0.03)]
    [InlineData(2, 0)]
    [InlineData(16, 0.03)]
    public void An_honest_model_that_neighbours_cannot_match_is_not_in_sample(int bits, double noise)
    {
        // The label is the features' parity, so the nearest other rows vote wrongly. With few bits, every row also has twins.
        WindowEvent Row()
        {
            float[] features = [.. Enumerable.Range(0, bits).Select(_ => (float)random.Next(2))];
            double chance = features.Sum() % 2 == 0 ? noise : 1 - noise;
            return new(features, new[] { 1 - chance, chance }, random.NextDouble()) { Label = random.NextDouble() < chance ? 1 : 0 };
        }

        WindowEvent[] Rows(int count) => [.. Enumerable.Range(0, count).Select(_ => Row())];

        Blobs.ReservoirOf(Rows(1500)).Solve(Rows(200)).Lacks("reservoir-in-sample");
    }

    [Theory]
    [InlineData(99, true)]
    [InlineData(100, false)]
    public void A_reservoir_needs_ten_misses_at_its_alpha(int rows, bool expected) =>
        Assert.Equal(expected, Start(blobs.Events(rows)).Codes().Contains("reservoir-small"));

    [Theory]
    [InlineData(0, "reservoir-class-absent")]
    [InlineData(1, "reservoir-class-rare")]
    [InlineData(9, "reservoir-class-rare")]
    [InlineData(10, null)]
    public void A_class_needs_ten_rows(int rows, string? expected) =>
        Assert.Equal(expected, Start([.. blobs.Events(300, [0.5, 0.5, 0]), .. blobs.Events(rows, [0, 0, 1])]).Codes().SingleOrDefault());

    [Fact]
    public void A_name_in_a_message_is_short_and_cannot_steer_a_terminal()
    {
        ReservoirRow[] rows = [.. blobs.Events(200, [0.5, 0.5, 0]).Select(row => new ReservoirRow(row.Features, row.Label.Value))];
        var reservoir = new Reservoir(["a", "b", "c", "d"], ["x", "y", "z\u001b[2J\n" + new string('z', 5000)], rows);

        string message = new Calibrator(reservoir, new() { Loss = 1 }).Start().Finds("reservoir-class-absent");

        Assert.Contains(@"'z\u001b[2J\u000azzz", message);
        Assert.InRange(message.Length, 100, 300);
    }

    private static Calibration Start(WindowEvent[] rows) => new Calibrator(Blobs.ReservoirOf(rows), new()).Start();
}
