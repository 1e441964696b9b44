using StreamCal.Contracts;
using StreamCal.Core;
using StreamCal.Formats.Settings;
using StreamCal.Models.Loading;

namespace StreamCal.Evaluation.Tests;

public class VerdictTests
{
    private static readonly Model Model = Tiny.Model("""{"alpha":[0.1,0.05],"score":"lac","per-class":true}""");

    [Theory]
    [InlineData(0.895, 0.012, 0.06, 5000, "Use")]
    [InlineData(0.895, 0.012, null, 5000, "Use")]
    [InlineData(0.895, 0.012, 0.01, 5000, "Optional")]
    [InlineData(0.895, 0.012, 0.025, 300, "Optional")]
    [InlineData(0.88, 0.025, 0.01, 5000, "DoNotUse")]
    [InlineData(0.84, 0.06, 0.15, 5000, "NotEnough")]
    [InlineData(0.84, 0.06, null, 5000, "NotEnough")]
    [InlineData(0.9, 0, 0.2, 199, "TooFewLabels")]
    public void The_decision_follows_the_gaps_and_the_number_of_labels(
        double coverage, double gap, double? frozenGap, int judged, string decision)
    {
        Standing[] frozen = frozenGap is { } other ? [new("frozen", 100, 0.9 - other, other, 1)] : [];

        Verdict verdict = VerdictOf([new("adaptive", 100, coverage, gap, 1), .. frozen], judged);

        Assert.Equal(decision, verdict.Decision.ToString());
    }

    [Fact]
    public void The_advice_is_the_best_chosen_method_that_needs_no_labels_as_a_model_json()
    {
        Verdict verdict = VerdictOf(
            [
                new("adaptive", 30, 0.9, 0.04, 1),
                new("adaptive", 100, 0.9, 0.02, 1),
                new("naive", 30, 0.9, 0, 1),
                new("supervised", 30, 0.9, 0, 1),
            ],
            judged: 1000);

        ModelSettings advised = ModelJson.Parse(verdict.Settings.ToJsonString(), new());
        Assert.Equal((Method.Adaptive, 100, "lac"), (advised.Calibration.Method, advised.Window, advised.Score));
        Assert.Equal([0.1, 0.05], advised.Calibration.Alphas);
        Assert.True(advised.Calibration.PerClass);
    }

    [Fact]
    public void The_gap_shows_swings_that_the_overall_coverage_hides()
    {
        ThresholdUpdate update = Model.NewCalibrator().Freeze().ToUpdate("tiny", 0, default, default);
        var track = new Track("frozen", 0.1, classes: 2);
        track.Follow(update with { Levels = [update.Levels[0] with { Threshold = 0.5, ClassThresholds = null }] }, events: 0);
        for (int at = 0; at < 1200; at++)
        {
            track.Judge(new WindowEvent(default, new[] { 0.8, 0.2 }, 0) { Label = at < 120 ? 1 : 0 }, segment: null);
        }

        track.EndStep(1200);

        MethodResult result = track.Result(["a", "b"], span: 1);
        Assert.Equal(0.9, result.Coverage, 1e-12);
        Assert.Equal(((500 * 0.14) + (700 * 0.1)) / 1200, result.Gap, 1e-12);
    }

    private static Verdict VerdictOf(Standing[] standings, int judged) =>
        new Comparison(Model.Settings, Contender.LineUp(Model, [Method.Adaptive, Method.Supervised], 100), standings, judged).ToVerdict([]);
}
