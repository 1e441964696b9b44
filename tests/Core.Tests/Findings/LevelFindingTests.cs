using StreamCal.Core.Findings;
using StreamCal.Core.Numerics;
using StreamCal.Core.Weighting;

namespace StreamCal.Core.Tests.Findings;

public sealed class LevelFindingTests
{
    private readonly Blobs blobs = new();

    [Fact]
    public void A_rare_class_that_is_missed_is_named_and_per_class_cures_it()
    {
        double[] mix = [0.49, 0.49, 0.02];
        WindowEvent[] Events(int count, double[] drawn) =>
            blobs.Events(count, drawn).WithOutputs(given => [.. given.Zip(mix, (a, b) => a * b)]);
        Reservoir reservoir = Blobs.ReservoirOf(Events(4000, mix));
        WindowEvent[] window = Events(2000, mix);
        var settings = new CalibrationSettings { Score = Score.Create("lac") };

        Calibration result = reservoir.Solve(window, settings);

        Assert.Matches(@"for 'c2' \(0\.\d\d\)\. .*'per-class'", result.Finds("class-undercovered"));
        Assert.Equal(UpdateStatus.Ok, result.Status);
        Assert.Equal(result.CoverageOf(Events(2000, [0, 0, 1])), result.Levels[0].ClassCoverage[2].Value, 0.1);
        Assert.Empty(reservoir.Solve(window, settings with { PerClass = true }).Codes());
    }

    [Fact]
    public void Classes_that_differ_a_little_are_not_undercovered() =>
        blobs.Reservoir().Solve(blobs.Events(1000), new CalibrationSettings { Score = Score.Create("lac") }).Lacks("class-undercovered");

    [Fact]
    public void The_empty_share_is_that_of_the_sets_that_readers_build()
    {
        WindowEvent[] window = blobs.Events(2000);

        Calibration result = blobs.Reservoir().Solve(window, new CalibrationSettings { Score = Score.Create("lac"), Alphas = [0.5] });

        var rule = new PredictionRule(result.Update());
        double empty = window.Average(item => rule.Predict(item.Probabilities.Span, item.Draw).Length == 0 ? 1.0 : 0);
        Assert.InRange(empty, 0.05, 0.5);
        Assert.Equal(empty, result.Levels[0].EmptyShare.Value, 1e-3);
    }

    [Theory]
    [InlineData(8, true)]
    [InlineData(9, false)]
    public void A_window_needs_enough_events_for_its_alpha(int events, bool expected) =>
        Assert.Equal(expected, blobs.Reservoir().Solve(blobs.Events(events)).Codes().Contains("window-small"));

    [Theory]
    [InlineData(8, true)]
    [InlineData(9, false)]
    public void A_class_needs_enough_labels_for_a_threshold_of_its_own(int events, bool expected)
    {
        WindowEvent[] window = [.. blobs.Events(100, [0.5, 0.5, 0]), .. blobs.Events(events, [0, 0, 1])];

        Calibration result = blobs.Reservoir().Solve(window, new CalibrationSettings { Method = Method.Supervised, PerClass = true });

        Assert.Equal(expected, result.Codes().Contains("class-always-in-set"));
    }

    [Theory]
    [InlineData(0.9, true)]
    [InlineData(0.5, false)]
    public void An_alpha_over_a_half_is_queried(double alpha, bool expected) =>
        Assert.Equal(expected, new Calibrator(blobs.Reservoir(), new() { Alphas = [0.1, alpha] }).Start().Codes().Contains("alpha-large"));

    [Fact]
    public void Sets_that_fall_short_are_degraded_unless_labels_asked_for_it()
    {
        Reservoir reservoir = blobs.Reservoir(2000);
        WindowEvent[] window = blobs.Events(2000);

        reservoir.Solve(window, Method.Naive).Finds("coverage-short", UpdateStatus.Degraded);
        Calibration corrected =
            new Calibrator(reservoir, new()).Calibrate(window, isRolling: false, _ => -0.1, TestContext.Current.CancellationToken);

        Assert.Equal((0.1, -0.1), (corrected.Levels[0].Alpha, corrected.Levels[0].Correction));
        Assert.Equal(0.8, corrected.CoverageOf(blobs.Events(4000)), 0.025);
        Assert.Empty(corrected.Codes());
    }

    [Theory]
    [InlineData(0.01, true)]
    [InlineData(1, false)]
    public void A_loss_budget_must_be_within_reach(double loss, bool expected)
    {
        Calibration result = blobs.Reservoir().Solve(blobs.Events(200), new CalibrationSettings { Method = Method.Kernel, Loss = loss });

        Assert.Equal(expected, result.Codes().Contains("solver-infeasible"));
        result.Lacks("solver-unfinished");
    }

    [Fact]
    public void A_solver_that_ran_out_of_steps_is_unfinished()
    {
        // No small problem takes the solver to its limit, so this one result is given.
        using var weights = new LabelWeights(new LabelMatrix(1, 2))
        {
            Solver = new SolverReport { Status = SolverStatus.IterationLimit },
            Failure = "It stopped.",
        };
        var solution = new Solution(null, new(), weights, [], null);

        Assert.Equal(
            new Finding { Code = "solver-unfinished", Status = UpdateStatus.Degraded, Message = "It stopped." },
            SolverUnfinished.Find(solution));
        Assert.Null(SolverInfeasible.Find(solution));
    }

    [Fact]
    public void Findings_come_gravest_first_and_the_warnings_are_their_messages()
    {
        Calibration result = blobs.Reservoir(90).Solve(blobs.Events(500).Moved(feature: 2, by: 2), Method.Naive);

        Assert.Equal([UpdateStatus.Degraded, UpdateStatus.Drifted, null], result.Findings.Select(each => each.Status).Distinct());
        Assert.Equal(UpdateStatus.Degraded, result.Status);
        Assert.Equal(result.Findings.Select(each => each.Message), result.Warnings);
    }
}
