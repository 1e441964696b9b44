namespace StreamCal.Core.Tests.Calibrating;

public sealed class CalibratorTests
{
    private readonly Blobs blobs = new();

    public static TheoryData<Method> Methods => [.. Shorthand.Methods];

    public static MatrixTheoryData<Method, string, bool> Combinations => new(Shorthand.Methods, Score.Names, [false, true]);

    [Theory]
    [MemberData(nameof(Combinations))]
    public void Every_score_works_with_every_method_and_a_reader_builds_the_same_sets(Method method, string score, bool perClass)
    {
        WindowEvent[] window = blobs.Events(300);
        var settings = new CalibrationSettings { Method = method, Score = Score.Create(score), PerClass = perClass, Alphas = [0.1, 0.3] };

        Calibration result = blobs.Reservoir().Solve(window, settings);

        var rule = new PredictionRule(ThresholdUpdate.FromJson(result.Update().ToJson()));
        Assert.Equal(window.Average(item => rule.Predict(item.Probabilities.Span, item.Draw).Length), rule.Level.MeanSetSize, 1e-9);
        Assert.Equal(perClass, rule.Level.ClassThresholds is not null);
        Assert.True(result.Levels[1].Threshold < result.Levels[0].Threshold);

        // The naive method is the yardstick that falls short.
        (double least, double most) = method == Method.Naive ? (0.4, 0.85) : (0.85, 0.96);
        Assert.InRange(result.CoverageOf(blobs.Events(3000)), least, most);
    }

    [Fact]
    public void Supervised_gives_exactly_the_conformal_rank_at_every_size()
    {
        int[] percents = [1, 5, 10, 20, 50];
        var calibrator = new Calibrator(
            blobs.Reservoir(50),
            new() { Method = Method.Supervised, Score = Score.Create("lac"), Alphas = [.. percents.Select(p => p / 100.0)] });
        WindowEvent[] events = blobs.Events(500);
        for (int n = 2; n <= 500; n++)
        {
            double?[] sorted = [.. events[..n].Select(item => 1 - item.Probabilities.Span[item.Label.Value]).Order()];

            IEnumerable<double?> expected = percents.Select(p => sorted.ElementAtOrDefault(((((n + 1) * (100 - p)) + 99) / 100) - 1));
            Assert.Equal(expected, calibrator.Solve(events[..n]).Levels.Select(level => level.Threshold));
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Too_few_events_give_a_null_threshold_and_say_how_many_are_needed(Method method)
    {
        Calibration result = blobs.Reservoir().Solve(blobs.Events(5), new CalibrationSettings { Method = method, Alphas = [0.01] });

        Level level = Assert.Single(result.Levels);
        Assert.Equal((null, 3, 1), (level.Threshold, level.MeanSetSize, level.Coverage.Lower));
        Assert.Contains(result.Warnings, warning => warning.Contains("needs 99 events"));
    }

    [Fact]
    public void Class_thresholds_cover_each_class_and_name_one_that_is_too_rare()
    {
        double[] mix = [0.7, 0.297, 0.003];
        var settings = new CalibrationSettings { Method = Method.Supervised, PerClass = true };

        Calibration result = blobs.Reservoir().Solve(blobs.Events(1500, mix), settings);

        Assert.InRange(result.CoverageOf(blobs.Events(2000, [1, 0, 0])), 0.87, 0.93);
        Assert.InRange(result.CoverageOf(blobs.Events(2000, [0, 1, 0])), 0.87, 0.93);
        Assert.Null(result.Levels[0].ClassThresholds[2]);
        Assert.Contains(result.Warnings, warning => warning.Contains("too few of 'c2'"));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void The_same_input_gives_the_same_update(Method method)
    {
        WindowEvent[] rows = blobs.Events(300), window = blobs.Events(300);

        Assert.Equal(Blobs.ReservoirOf(rows).Solve(window, method).Json(), Blobs.ReservoirOf(rows).Solve(window.Copies(), method).Json());
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_sliding_window_gives_what_a_cold_solve_gives(Method method)
    {
        Reservoir reservoir = blobs.Reservoir();
        WindowEvent[] events = blobs.Events(900);
        var calibrator = new Calibrator(reservoir, new() { Method = method });
        foreach (Range range in new[] { ..200, ..300, 30..330, 60..360, 60..360, 90..390, 120..420, 150..450, 400..500, 600..900 })
        {
            Calibration warm = calibrator.Solve(events[range]), cold = reservoir.Solve(events[range].Copies(), method);

            Assert.Equal(cold.Levels[0].Threshold.Value, warm.Levels[0].Threshold.Value, 0);
            Assert.Equal(cold.Solver.Bandwidth, warm.Solver.Bandwidth);
            Assert.Equal(cold.Solver.Discrepancy ?? 0, warm.Solver.Discrepancy ?? 0, 2e-5);
            Assert.Equal(cold.Drift.PValue, warm.Drift.PValue, 1e-6);
            Assert.Equal(cold.Levels[0].Coverage.Lower, warm.Levels[0].Coverage.Lower, 0.005);
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void What_one_reservoir_learnt_of_an_event_is_not_used_for_another(Method method)
    {
        Reservoir first = blobs.Reservoir(), second = blobs.Reservoir();
        WindowEvent[] window = blobs.Events(200);
        first.Solve(window, method);

        Assert.Equal(second.Solve(window.Copies(), method).Json(), second.Solve(window, method).Json());
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_cancelled_solve_leaves_the_calibrator_usable(Method method)
    {
        WindowEvent[] rows = blobs.Events(300), window = blobs.Events(200);
        var calibrator = new Calibrator(Blobs.ReservoirOf(rows), new() { Method = method });

        Assert.Throws<OperationCanceledException>(() => calibrator.Calibrate(window, new CancellationToken(canceled: true)));
        Assert.Equal(Blobs.ReservoirOf(rows).Solve(window.Copies(), method).Json(), calibrator.Solve(window).Json());
    }

    [Fact]
    public void A_kernel_solve_can_be_cancelled_half_way()
    {
        using var cancellation = new CancellationTokenSource();
        var trigger = new WeightConstraint("a trigger", (_, _) => { cancellation.Cancel(); return 0; }, null, 1);
        var calibrator = new Calibrator(blobs.Reservoir(), new() { Method = Method.Kernel, Constraints = [trigger] });
        WindowEvent[] window = blobs.Events(200);

        Assert.Throws<OperationCanceledException>(() => calibrator.Calibrate(window, cancellation.Token));
        Assert.Equal(SolverStatus.Optimal, calibrator.Solve(window).Solver.Status);
    }

    [Theory]
    [InlineData(Method.Kernel, 50_000, "limit of 10000 for the kernel method. Use a smaller 'window', or the adaptive method")]
    [InlineData(Method.Wasserstein, 3_001, "limit of 3000")]
    [InlineData(Method.Adaptive, 100_001, "limit of 100000")]
    [InlineData(Method.Adaptive, 0, "no events")]
    public void A_window_past_the_limit_is_refused_before_any_event_is_read(Method method, int size, string message) =>
        Assert.Contains(message, Assert.Throws<CalibrationException>(() => blobs.Reservoir().Solve(new WindowEvent[size], method)).Message);

    [Fact]
    public void The_limit_falls_with_many_classes() =>
        Assert.Equal(2000, new Calibrator(new Blobs(classes: 500).Reservoir(10), new() { Method = Method.Kernel }).MaxWindow);

    [Fact]
    public void An_event_that_does_not_fit_the_reservoir_is_named()
    {
        Reservoir reservoir = blobs.Reservoir();
        WindowEvent good = blobs.Events(1)[0];
        WindowEvent[] faults =
        [
            good.With(features: [1]),
            good.With(probabilities: [0.5, 0.5]),
            good.With(probabilities: [0.5, 0.6, -0.1]),
            new(good.Features, good.Probabilities, double.NaN) { Label = 0 },
            new(good.Features, good.Probabilities, 0.5),
        ];

        Assert.All(faults, bad => Assert.StartsWith(
            "Event 2 ", Assert.Throws<CalibrationException>(() => reservoir.Solve([good, bad], Method.Supervised)).Message));
    }

    [Fact]
    public void Auto_is_adaptive_with_probabilities_and_kernel_without()
    {
        Calibration bare = blobs.Reservoir(withProbabilities: false).Solve(blobs.Events(300), new CalibrationSettings { Loss = 0.8 });
        Calibration full = blobs.Reservoir().Solve(blobs.Events(300));

        Assert.Equal(("kernel", CoverageBasis.LossBudget), (bare.Update().Method, bare.Levels[0].Coverage.Basis));
        Assert.Equal(("adaptive", CoverageBasis.HeldOut), (full.Update().Method, full.Levels[0].Coverage.Basis));
    }

    [Fact]
    public void A_frozen_threshold_is_split_conformal_on_the_reservoir()
    {
        WindowEvent[] rows = blobs.Events(199);

        Calibration frozen = new Calibrator(Blobs.ReservoirOf(rows), new() { Score = Score.Create("lac") }).Freeze();

        Assert.Equal(rows.Select(row => 1 - row.Probabilities.Span[row.Label.Value]).Order().ElementAt(179), frozen.Levels[0].Threshold);
        Assert.Throws<CalibrationException>(new Calibrator(Blobs.ReservoirOf(rows, withProbabilities: false), new() { Loss = 1 }).Freeze);
    }

    [Fact]
    public void An_update_spans_the_times_of_its_events()
    {
        DateTimeOffset early = DateTimeOffset.UnixEpoch, late = early.AddHours(1);
        WindowEvent item = blobs.Events(1)[0];
        DateTimeOffset?[] times = [late, null, early];
        WindowEvent[] window = [.. times.Select(time => new WindowEvent(item.Features, item.Probabilities, 0) { Time = time })];

        Assert.Equal(new WindowSummary { Size = 3, From = early, To = late }, blobs.Reservoir().Solve(window).Update().Window);
    }
}
