namespace StreamCal.Core;

/// <summary>One labelled training row.</summary>
/// <param name="features">The model's input. NaN is a missing value.</param>
/// <param name="label">The index of the true class.</param>
/// <param name="probabilities">From a model that did not train on this row, summing to 1; or empty, in every row.</param>
public sealed class ReservoirRow(ReadOnlyMemory<float> features, int label, ReadOnlyMemory<double> probabilities = default)
{
    /// <summary>The model's input.</summary>
    public ReadOnlyMemory<float> Features { get; } = features;

    /// <summary>The index of the true class.</summary>
    public int Label { get; } = label;

    /// <summary>The held-out probabilities, or empty.</summary>
    public ReadOnlyMemory<double> Probabilities { get; } = probabilities;
}
