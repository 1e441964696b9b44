using StreamCal.Core.Weighting.Adaptive;

namespace StreamCal.Core.Tests.Weighting.Adaptive;

/// <summary>A weak model of a rare class, for which EM reads nearly any change as a new class mix.</summary>
public sealed class MixTestTests
{
    private const double Rate = 0.15, Separation = 0.45;

    private readonly Random random = new(4);
    private readonly Reservoir reservoir;

    public MixTestTests() => reservoir = Blobs.ReservoirOf([.. Stream(Rate).Take(4000)]);

    [Fact]
    public void Steady_traffic_is_left_alone() => AssertFollowed(Stream(Rate), isNewMix: false);

    [Fact]
    public void A_new_class_mix_is_believed() => AssertFollowed(Stream(0.6), isNewMix: true);

    [Fact]
    public void Traffic_picked_by_confidence_is_no_new_mix() =>
        AssertFollowed(Stream(Rate).Where(item => item.Probabilities.Span[0] < 0.87), isNewMix: false);

    [Fact]
    public void Traffic_picked_by_one_feature_is_no_new_mix() =>
        AssertFollowed(Stream(Rate).Where(item => item.Features.Span[0] > 0.3), isNewMix: false);

    private void AssertFollowed(IEnumerable<WindowEvent> traffic, bool isNewMix)
    {
        WindowEvent[] window = [.. traffic.Take(1500)];

        Assert.Equal(isNewMix ? 1 : 0, Posteriors.Of(reservoir.WindowOf(window)).Mix.Belief, 0.1);
        Assert.Equal(0.9, reservoir.Solve(window).CoverageOf(traffic.Take(10_000)), 0.025);
    }

    private IEnumerable<WindowEvent> Stream(double rate)
    {
        while (true)
        {
            int label = random.NextDouble() < rate ? 1 : 0;
            float[] features = [.. Enumerable.Range(0, 4).Select(_ => (float)(Normal() + (Separation * label)))];
            double odds = Rate / (1 - Rate) * Math.Exp((Separation * features.Sum()) - (2 * Separation * Separation));
            yield return new WindowEvent(features, new[] { 1 / (1 + odds), odds / (1 + odds) }, random.NextDouble()) { Label = label };
        }
    }

    private double Normal() => MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1);
}
