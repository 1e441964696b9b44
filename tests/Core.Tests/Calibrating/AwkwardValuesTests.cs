namespace StreamCal.Core.Tests.Calibrating;

public sealed class AwkwardValuesTests
{
    private readonly Blobs blobs = new();

    public static TheoryData<Method> Methods => [.. Shorthand.Methods];

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_constant_column_has_no_say_whatever_its_value(Method method)
    {
        WindowEvent[] rows = blobs.Events(300), window = blobs.Events(200);

        Assert.Equal(WithConstant(0).Levels[0].Threshold, WithConstant(0.1f).Levels[0].Threshold);

        Calibration WithConstant(float value) => Finite(Blobs.ReservoirOf([.. rows.Select(row => row.WithFeature(1, _ => value))])
            .Solve([.. window.Select(item => item.WithFeature(1, _ => value))], method));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Every_row_may_have_the_same_features(Method method)
    {
        WindowEvent[] same = [.. blobs.Events(400).Select(item => item.With(features: [1, 2, 3, 4]))];

        Assert.False(Finite(Blobs.ReservoirOf(same[..250]).Solve(same[250..], method)).Drift.Detected);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void One_event_repeated_is_solved_and_reported_as_drift(Method method) =>
        Assert.True(Finite(blobs.Reservoir().Solve([.. Enumerable.Repeat(blobs.Events(1)[0], 100)], method)).Drift.Detected);

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_wild_feature_does_not_spoil_the_other_events(Method method)
    {
        Reservoir reservoir = blobs.Reservoir();
        WindowEvent[] window = blobs.Events(300);
        WindowEvent[] wild = [window[0].WithFeature(0, _ => 1e30f), window[1].WithFeature(2, _ => float.NegativeInfinity), .. window[2..]];

        Calibration result = Finite(reservoir.Solve(wild, method));

        Assert.Equal(reservoir.Solve(window, method).Levels[0].Threshold.Value, result.Levels[0].Threshold.Value, 0.01);
        Assert.False(result.Drift.Detected);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void The_reservoir_may_hold_wild_and_missing_values(Method method)
    {
        WindowEvent[] rows = blobs.Events(400);
        (rows[0], rows[1]) = (rows[0].WithFeature(0, _ => 1e30f), rows[1].WithFeature(1, _ => float.NaN));

        Calibration result = Finite(Blobs.ReservoirOf(rows).Solve(blobs.Events(300), method));

        Assert.InRange(result.CoverageOf(blobs.Events(2000)), method == Method.Naive ? 0.5 : 0.84, 0.96);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_missing_feature_counts_as_the_reservoirs_mean(Method method)
    {
        Reservoir reservoir = blobs.Reservoir();
        WindowEvent[] window = blobs.Events(200);
        float mean = reservoir.Rows.Average(row => row.Features.Span[1]);

        Assert.Equal(ThresholdWith(mean), ThresholdWith(float.NaN), 1e-3);

        double ThresholdWith(float value) =>
            reservoir.Solve([.. window.Select((item, at) => at % 5 == 0 ? item.WithFeature(1, _ => value) : item)], method)
                .Levels[0].Threshold.Value;
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Every_event_with_the_same_top_class_gives_a_result_and_drift(Method method)
    {
        WindowEvent[] window = [.. blobs.Events(1000).Where(item => item.Probabilities.Span[0] > 0.5)];

        Assert.True(Finite(blobs.Reservoir().Solve(window, method)).Drift.Detected);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Probabilities_of_one_and_zero_do_not_put_every_class_in_the_set(Method method)
    {
        WindowEvent[] certain =
        [
            .. new Blobs(spread: 8).Events(600)
                .Select(item => item.With(probabilities: [.. Enumerable.Range(0, 3).Select(label => label == item.Label ? 1.0 : 0)])),
        ];

        Assert.InRange(Finite(Blobs.ReservoirOf(certain[..400]).Solve(certain[400..], method)).Levels[0].MeanSetSize, 0.85, 1);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void The_smallest_inputs_are_solved(Method method)
    {
        var tiny = new Blobs(classes: 2, features: 1);

        Calibration result = tiny.Reservoir(2).Solve(tiny.Events(1), new CalibrationSettings { Method = method, Alphas = [0.5] });

        Assert.InRange(Finite(result).Levels[0].Threshold.Value, 0, 1);
    }

    private static Calibration Finite(Calibration result)
    {
        Assert.NotNull(ThresholdUpdate.FromJson(result.Update().ToJson()).Levels[0].Threshold);
        Assert.NotEqual(SolverStatus.IterationLimit, result.Solver.Status);
        return result;
    }
}
