using StreamCal.Core.Weighting.Adaptive;

namespace StreamCal.Core.Tests.Weighting.Adaptive;

public sealed class SuddenChangeTests
{
    private readonly Random random = new(1);

    [Theory]
    [InlineData(1000, 300, 300)]
    [InlineData(1000, 900, 900)]
    [InlineData(200, 150, 150)]
    [InlineData(90, 45, 0)]
    public void A_step_is_found_where_each_side_has_enough_events(int events, int step, int expected) =>
        Assert.Equal(expected, SuddenChange.Find(Noisy(events, _ => 0), Noisy(events, at => at < step ? 0 : 0.5)));

    [Fact]
    public void Noise_is_no_step() => Assert.All(Enumerable.Range(0, 500), _ => Assert.Equal(0, SuddenChange.Find(Noisy(1000, _ => 0))));

    [Fact]
    public void A_cycle_is_no_step() => Assert.Equal(0, SuddenChange.Find(Noisy(1000, at => Math.Sin(at * Math.Tau / 300))));

    [Fact]
    public void Constant_values_are_no_step() => Assert.Equal(0, SuddenChange.Find([.. Enumerable.Repeat(0.7, 1000)]));

    [Fact]
    public void A_stream_follows_a_change_sooner_and_a_batch_is_judged_whole()
    {
        var blobs = new Blobs(spread: 2.5);
        var calibrator = new Calibrator(blobs.Reservoir(2000), new() { Score = Score.Create("lac") });
        WindowEvent[] hard = [.. blobs.Events(20_000).Where(item => item.Probabilities.ToArray().Max() < 0.8)];
        WindowEvent[] window = [.. blobs.Events(700), .. hard[..300]];
        WindowEvent[] timed =
            [.. window.Select((item, at) => new WindowEvent(item.Features, item.Probabilities, item.Draw) { Time = TimeOf(at) })];

        Calibration rolling = calibrator.Calibrate(window, isRolling: true, _ => 0, CancellationToken.None);
        Calibration batch = calibrator.Solve(window);

        Assert.Equal(0.9, rolling.CoverageOf(hard[300..]), 0.035);
        Assert.InRange(rolling.CoverageOf(hard[300..]) - batch.CoverageOf(hard[300..]), 0.02, 1);
        Assert.Equal(batch.Levels[0].Threshold.Value, calibrator.Solve([.. window.Reverse()]).Levels[0].Threshold.Value, 1e-6);
        Assert.Equal(rolling.Levels[0].Threshold, calibrator.Solve(timed).Levels[0].Threshold);

        static DateTimeOffset TimeOf(int at) => DateTimeOffset.UnixEpoch.AddSeconds(at);
    }

    private double[] Noisy(int events, Func<int, double> signal) =>
        [.. Enumerable.Range(0, events).Select(at => signal(at) + random.NextDouble())];
}
