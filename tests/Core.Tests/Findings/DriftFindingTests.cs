namespace StreamCal.Core.Tests.Findings;

public sealed class DriftFindingTests
{
    private readonly Blobs blobs = new();
    private readonly Random random = new(2);

    [Fact]
    public void Drift_that_is_followed_names_its_feature_and_raises_no_alert()
    {
        Calibration result = blobs.Reservoir(1000).Solve(blobs.Events(500).Moved(feature: 2, by: -0.7f));

        string message = result.Finds("drift", UpdateStatus.Drifted);
        Assert.Contains("'x2' moved by -0.", message);
        Assert.DoesNotContain("'x0'", message);
        Assert.Contains("The threshold follows it", message);
        result.Lacks("coverage-at-risk");
    }

    [Fact]
    public void Traffic_far_from_every_row_puts_coverage_at_risk()
    {
        Calibration result = blobs.Reservoir(1000).Solve([.. blobs.Events(500).Select(item => item.With(features: [9, -9, 9, -9]))]);

        Assert.Contains("unlike any row", result.Finds("coverage-at-risk", UpdateStatus.Drifted));
        Assert.Contains("may not follow", result.Finds("drift", UpdateStatus.Drifted));
        result.Lacks("model-changed");
    }

    [Theory]
    [InlineData(Method.Kernel, true)]
    [InlineData(Method.Wasserstein, true)]
    [InlineData(Method.Adaptive, false)]
    [InlineData(Method.Supervised, false)]
    public void A_new_class_mix_is_a_risk_only_to_a_method_that_assumes_none(Method method, bool isAtRisk)
    {
        Reservoir reservoir = blobs.Reservoir(600);

        Calibration result = reservoir.Solve(blobs.Events(400, [0.9, 0.05, 0.05]), method);

        result.Finds("drift", UpdateStatus.Drifted);
        result.Lacks("model-changed");
        Assert.Equal(isAtRisk, result.Codes().Contains("coverage-at-risk"));
        reservoir.Solve(blobs.Events(400), method).Lacks("coverage-at-risk");
    }

    [Theory]
    [InlineData(9_999_999, 1000)]
    [InlineData(float.MaxValue, 1000)]
    [InlineData(-99_999, 10)]
    [InlineData(-99_999, 2)]
    public void A_wild_value_neither_hides_a_move_nor_makes_one(double wild, int oneIn)
    {
        WindowEvent[] WithAmounts(double scale) =>
            blobs.Events(1000).WithColumn(at => at % oneIn == 0 ? wild : scale * (10 + (40 * random.NextDouble())));
        Reservoir reservoir = Blobs.ReservoirOf(WithAmounts(1));

        Assert.Contains("'x4' moved by +", reservoir.Solve(WithAmounts(3)).Finds("drift", UpdateStatus.Drifted));
        Assert.Equal(UpdateStatus.Ok, reservoir.Solve(WithAmounts(1)).Status);
    }

    [Fact]
    public void One_wild_event_is_no_drift()
    {
        WindowEvent[] window = blobs.Events(500);
        window[7] = window[7].With(features: [1e30f, -1e30f, 1e30f, float.NaN]);

        Assert.Empty(blobs.Reservoir(1000).Solve(window).Codes());
    }

    [Theory]
    [InlineData(2, "more confident")]
    [InlineData(0.5, "less confident")]
    public void Another_confidence_is_another_model(double power, string expected)
    {
        Calibration result = blobs.Reservoir(1500).Solve(blobs.Events(1000).ToThePower(power));

        Assert.Contains(expected, result.Finds("model-changed", UpdateStatus.Drifted));
        result.Lacks("drift");
    }

    [Fact]
    public void A_refit_of_the_same_model_is_not_another() =>
        Assert.Equal(UpdateStatus.Ok, blobs.Reservoir(1500).Solve(blobs.Events(1000).ToThePower(1.1)).Status);

    [Theory]
    [InlineData(0)]
    [InlineData(1000)]
    public void Harder_or_easier_traffic_is_not_another_model(int skipped)
    {
        WindowEvent[] half = [.. blobs.Events(2000).OrderBy(item => item.Probabilities.ToArray().Max()).Skip(skipped).Take(1000)];

        Calibration result = blobs.Reservoir(1500).Solve(half);

        result.Finds("drift", UpdateStatus.Drifted);
        result.Lacks("model-changed");
    }

    [Fact]
    public void The_hardest_events_of_many_classes_do_not_contradict_their_neighbours()
    {
        var many = new Blobs(classes: 25, features: 8, spread: 3.5);
        WindowEvent[] hardest = [.. many.Events(8000).ToThePower(0.4).OrderBy(item => item.Probabilities.ToArray().Max()).Take(600)];

        Calibration result = Blobs.ReservoirOf(many.Events(2000).ToThePower(0.4)).Solve(hardest);

        result.Finds("drift", UpdateStatus.Drifted);
        Assert.DoesNotContain(result.Warnings, warning => warning.Contains("order of the classes"));
    }

    [Fact]
    public void Classes_in_the_wrong_order_are_seen_through_drift()
    {
        WindowEvent[] window = blobs.Events(1000, [0.7, 0.2, 0.1]).WithOutputs(given => [given[1], given[2], given[0]]);

        Calibration result = blobs.Reservoir(1000).Solve(window);

        result.Finds("drift", UpdateStatus.Drifted);
        Assert.Contains("order of the classes", result.Finds("model-changed", UpdateStatus.Drifted));
    }

    [Fact]
    public void Without_features_a_change_is_not_blamed_on_the_model()
    {
        static WindowEvent[] Blind(WindowEvent[] events) => Array.ConvertAll(events, item => item.With(features: [0]));

        Calibration result = Blobs.ReservoirOf(Blind(blobs.Events(1000))).Solve(Blind(blobs.Events(1000, [0.9, 0.05, 0.05])));

        result.Finds("drift", UpdateStatus.Drifted);
        result.Lacks("model-changed");
    }

    [Theory]
    [InlineData("a counter that goes on", true)]
    [InlineData("a counter that starts again", true)]
    [InlineData("shuffled serial numbers", true)]
    [InlineData("a clock that single precision holds still", true)]
    [InlineData("a price that has jumped", false)]
    [InlineData("a measurement that the file is sorted by", false)]
    [InlineData("the hour of the day", false)]
    [InlineData("a date of birth", false)]
    public void A_feature_that_only_grows_is_like_an_id(string kind, bool expected)
    {
        (Func<int, double> Row, Func<int, double> Event) values = kind switch
        {
            "a counter that goes on" => (at => at, at => 600 + (3 * at)),
            "a counter that starts again" => (at => at, at => at),
            "shuffled serial numbers" => (at => at * 211 % 600, at => 600 + (at * 211 % 400)),
            "a clock that single precision holds still" => (_ => 1.76e9 + random.Next(1_000_000), _ => 1.79e9),
            "a price that has jumped" => (_ => random.NextDouble(), _ => 5 + random.NextDouble()),
            "a measurement that the file is sorted by" => (at => at / 600.0, at => at / 400.0),
            "the hour of the day" => (at => at % 24, at => at % 24),
            _ => (_ => 1e9 + random.Next(100_000_000), _ => 1e9 + random.Next(100_000_000)),
        };

        Calibration result = Blobs.ReservoirOf(blobs.Events(600).WithColumn(values.Row)).Solve(blobs.Events(400).WithColumn(values.Event));

        Assert.Equal(expected, result.Codes().Contains("feature-like-id"));
        Assert.True(!expected || result.Finds("feature-like-id").Contains("of 'x4' only"));
    }
}
