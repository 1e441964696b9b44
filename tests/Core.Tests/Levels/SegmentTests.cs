namespace StreamCal.Core.Tests.Levels;

public sealed class SegmentTests
{
    private static readonly string[] Plans = ["easy", "hard", "tiny"];
    private static readonly CalibrationSettings ByPlan = new() { Score = Score.Create("lac"), SegmentBy = "plan" };

    private readonly Blobs easy = new(classes: 2, spread: 2);
    private readonly Blobs hard = new(classes: 2, spread: 0.7);

    [Fact]
    public void A_hard_segment_is_estimated_and_named()
    {
        Calibration result = Reservoir().Solve(Traffic(2000), ByPlan);

        SegmentLevel segment = result.Levels[0].Segments["hard"];
        Assert.Equal((400, null), (segment.Events, segment.Threshold));
        Assert.Equal(result.CoverageOf(InPlan("hard", hard, 4000)), segment.Coverage, 0.04);
        Assert.Matches(@"where 'plan' is 'hard' \(0\.\d\d\)\. .*'per-segment'", result.Finds("segment-undercovered"));
        Assert.Equal("plan", result.Update().SegmentBy);
    }

    [Theory]
    [InlineData(Method.Adaptive)]
    [InlineData(Method.Supervised)]
    public void Its_own_threshold_covers_each_segment(Method method)
    {
        Calibration result = Reservoir().Solve(Traffic(4000), ByPlan with { PerSegment = true, Method = method });

        var rule = new PredictionRule(ThresholdUpdate.FromJson(result.Update().ToJson()));
        double CoverageOf(string plan, Blobs source) => InPlan(plan, source, 4000)
            .Average(item => rule.Predict(item.Probabilities.Span, item.Draw, plan).Contains(item.Label.Value) ? 1.0 : 0);
        Assert.Equal(0.9, CoverageOf("easy", easy), 0.03);
        Assert.Equal(0.9, CoverageOf("hard", hard), 0.03);
        result.Lacks("segment-undercovered");
    }

    [Fact]
    public void A_segment_of_a_few_events_raises_nothing_and_keeps_the_levels_threshold()
    {
        WindowEvent[] window = [.. InPlan("easy", easy, 500), .. InPlan("tiny", hard, 3), .. InPlan("unseen", easy, 5)];

        Calibration result = Reservoir().Solve(window, ByPlan with { PerSegment = true });

        Assert.Equal([("easy", 500), ("tiny", 3)], result.Levels[0].Segments.Select(each => (each.Key, each.Value.Events)));
        Assert.Null(result.Levels[0].Segments["tiny"].Threshold);
        result.Lacks("segment-undercovered");
        var rule = new PredictionRule(result.Update());
        Assert.All(window, item => Assert.All(["tiny", "unseen"], plan =>
            Assert.Equal(rule.Predict(item.Probabilities.Span, item.Draw), rule.Predict(item.Probabilities.Span, item.Draw, plan))));
    }

    [Fact]
    public void Only_the_hundred_largest_segments_are_kept_and_like_ones_raise_nothing()
    {
        // The first 100 values have 20 events each, and the last 50 have 10.
        WindowEvent[] Events() =>
        [
            .. easy.Events(2500).Select((item, at) =>
                item.With([.. item.Features.Span, .. Enumerable.Range(0, 150).Select(value => value == at % 250 % 150 ? 1f : 0)])),
        ];
        Reservoir reservoir = ReservoirOf(Events(), [.. Enumerable.Range(0, 150).Select(value => $"{value}")]);

        Calibration result = reservoir.Solve(Events(), ByPlan);

        Assert.Equal(Enumerable.Range(0, 100), result.Levels[0].Segments.Keys.Select(int.Parse).Order());
        result.Lacks("segment-undercovered");
    }

    [Fact]
    public void A_model_starts_with_a_threshold_for_each_segment()
    {
        Level level = new Calibrator(Reservoir(), ByPlan with { PerSegment = true }).Start().Levels[0];

        Assert.True(level.Segments["easy"].Threshold < level.Threshold && level.Threshold < level.Segments["hard"].Threshold);
    }

    [Theory]
    [InlineData("x0", false, false, "no text feature of the reservoir. Use one of 'plan'")]
    [InlineData(null, true, false, "Set 'segment-by'")]
    [InlineData("plan", true, true, "cannot both be set")]
    public void Settings_that_make_no_segments_are_refused(string? feature, bool perSegment, bool perClass, string expected)
    {
        var settings = new CalibrationSettings { SegmentBy = feature, PerSegment = perSegment, PerClass = perClass };

        Assert.Contains(expected, Assert.Throws<CalibrationException>(() => new Calibrator(Reservoir(), settings)).Message);
    }

    private static WindowEvent[] InPlan(string plan, Blobs source, int count) =>
        [.. source.Events(count).Select(item => item.With([.. item.Features.Span, .. Plans.Select(each => each == plan ? 1f : 0)]))];

    private static Reservoir ReservoirOf(WindowEvent[] rows, string[] plans) => new(
        ["x0", "x1", "x2", "x3", .. plans.Select(plan => $"plan={plan}")],
        ["no", "yes"],
        [.. rows.Select(row => new ReservoirRow(row.Features, row.Label.Value, row.Probabilities))]);

    private WindowEvent[] Traffic(int count) => [.. InPlan("easy", easy, count * 4 / 5), .. InPlan("hard", hard, count / 5)];

    private Reservoir Reservoir() => ReservoirOf(Traffic(3000), Plans);
}
