namespace StreamCal.Core.Tests.Settings;

public sealed class SettingsTests
{
    private readonly Blobs blobs = new();

    [Fact]
    public void Every_problem_is_reported_at_once()
    {
        var settings = new CalibrationSettings
        {
            Method = Method.Naive,
            Alphas = [90],
            Loss = double.NaN,
            Bandwidth = 0,
            Constraints = [WeightConstraint.ErrorRate(0.5, 0.1)],
        };

        Assert.Collection(
            Refusal(blobs.Reservoir(20), settings).Split('\n'),
            line => Assert.StartsWith("'alpha' is 90", line),
            line => Assert.StartsWith("'loss' is NaN", line),
            line => Assert.StartsWith("'bandwidth' is 0", line),
            line => Assert.StartsWith("Only the kernel method", line),
            line => Assert.Contains("the lower first", line));
    }

    [Theory]
    [InlineData(Method.Adaptive, "needs held-out probabilities")]
    [InlineData(Method.Kernel, "--loss")]
    public void A_reservoir_without_probabilities_needs_another_method_or_a_loss(Method method, string cure) =>
        Assert.Contains(cure, Refusal(blobs.Reservoir(20, withProbabilities: false), new() { Method = method }));

    [Fact]
    public void A_share_of_an_unknown_class_is_refused_with_the_known_ones() => Assert.Contains(
        "'c0', 'c1', 'c2'",
        Assert.Throws<CalibrationException>(() => WeightConstraint.ClassShare(blobs.Reservoir(20), "cat", 0, 1)).Message);

    private static string Refusal(Reservoir reservoir, CalibrationSettings settings) =>
        Assert.Throws<CalibrationException>(() => new Calibrator(reservoir, settings)).Message;
}
