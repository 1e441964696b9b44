namespace StreamCal.Core.Tests.Contracts;

public sealed class PredictionRuleTests
{
    private static readonly ThresholdUpdate Update = ThresholdUpdate.FromJson(ThresholdUpdateTests.Version1);

    // With a draw of 0.5, the update's score gives these 0.3, 0.8 and 1.05.
    private static readonly double[] Probabilities = [0.6, 0.3, 0.1];

    [Fact]
    public void The_first_level_is_the_default() => Assert.Equal([0, 1], new PredictionRule(Update).Predict(Probabilities, 0.5));

    [Fact]
    public void The_updates_own_score_parameters_apply() => Assert.Equal([0], new PredictionRule(Update).Predict(Probabilities, 0.6));

    [Fact]
    public void Class_thresholds_replace_the_common_one() =>
        Assert.Equal([1, 2], new PredictionRule(Update, 0.05).Predict(Probabilities, 0.5));

    [Fact]
    public void A_null_threshold_admits_every_label() => Assert.Equal([0, 1, 2], new PredictionRule(Update, 0.001).Predict([1, 0, 0], 1));

    [Fact]
    public void A_set_may_be_empty() => Assert.Empty(new PredictionRule(Update).Predict([1, 0, 0], 0.9));

    [Fact]
    public void A_score_equal_to_the_threshold_is_inside() => Assert.Equal([0], new PredictionRule(Update).Predict([1, 0, 0], 0.82));

    [Fact]
    public void Rounded_probabilities_are_renormalised() => Assert.Equal([0], new PredictionRule(Update).Predict([1.01, 0, 0], 0.82));

    [Theory]
    [InlineData(new[] { 0.5, 0.5 })]
    [InlineData(new[] { 2.0, -1.5, 0.5 })]
    [InlineData(new[] { 0.2, 0.2, 0.2 })]
    [InlineData(new[] { double.NaN, 0.5, 0.5 })]
    public void Values_that_are_not_probabilities_of_the_classes_are_refused(double[] values) =>
        Assert.Throws<ArgumentException>(() => new PredictionRule(Update).Predict(values, 0.5));

    [Fact]
    public void A_missing_level_is_refused() =>
        Assert.Contains("no level at alpha 0.2", Assert.Throws<ArgumentException>(() => new PredictionRule(Update, 0.2)).Message);
}
