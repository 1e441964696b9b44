using StreamCal.Core.Weighting.Adaptive;

namespace StreamCal.Core.Tests.Weighting.Adaptive;

public sealed class TemperingTests
{
    private readonly Blobs blobs = new();

    [Theory]
    [InlineData(2.5)]
    [InlineData(0.5)]
    public void A_model_of_other_confidence_is_measured_and_still_covered(double power)
    {
        Reservoir reservoir = blobs.Reservoir(2000);
        WindowEvent[] window = Tempered(1000, power);

        Assert.Equal(1, power * PowerOf(reservoir, window), 0.1);
        Assert.Equal(0.9, reservoir.Solve(window).CoverageOf(Tempered(10_000, power)), 0.02);
        Calibration perClass = reservoir.Solve(window, new CalibrationSettings { PerClass = true });
        Assert.Equal(0.9, perClass.CoverageOf(Tempered(10_000, power).Where(item => item.Label == 0)), 0.03);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(0, 0.6)]
    [InlineData(0.85, 1)]
    public void Harder_or_easier_traffic_is_the_same_model(double leastTop, double greatestTop)
    {
        WindowEvent[] window = [.. blobs.Events(3000).Where(item => IsPicked(item.Probabilities.ToArray().Max()))];

        Assert.Equal(1, PowerOf(blobs.Reservoir(2000), window));

        bool IsPicked(double top) => leastTop <= top && top <= greatestTop;
    }

    [Fact]
    public void Small_windows_of_the_same_model_are_not_tempered()
    {
        Reservoir reservoir = blobs.Reservoir();

        Assert.All(Enumerable.Range(0, 200), trial => Assert.Equal(1, PowerOf(reservoir, blobs.Events(1 + (trial % 40)))));
    }

    [Fact]
    public void Without_features_to_go_by_nothing_is_tempered()
    {
        Reservoir reservoir = Blobs.ReservoirOf([.. blobs.Events(500).Select(item => item.With(features: [1]))]);

        Assert.Equal(1, PowerOf(reservoir, [.. Tempered(500, 2).Select(item => item.With(features: [1]))]));
    }

    private static double PowerOf(Reservoir reservoir, WindowEvent[] window) => Posteriors.Of(reservoir.WindowOf(window)).Power;

    private WindowEvent[] Tempered(int count, double power) => Array.ConvertAll(blobs.Events(count), item =>
    {
        double[] powers = [.. item.Probabilities.ToArray().Select(p => Math.Pow(p, power))];
        return item.With(probabilities: [.. powers.Select(each => each / powers.Sum())]);
    });
}
