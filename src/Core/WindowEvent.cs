namespace StreamCal.Core;

/// <summary>
/// One prediction of the deployed model. Pass the same instance for as long as it stays in the window:
/// what a solve learns about an event is kept with it. Its memory must not change afterwards.
/// </summary>
/// <param name="features">In the reservoir's order. NaN is a missing value, for which the reservoir's mean stands in.</param>
/// <param name="probabilities">In the reservoir's class order, summing to 1.</param>
/// <param name="draw">Its uniform number, from <see cref="Contracts.Draw"/>.</param>
public sealed class WindowEvent(ReadOnlyMemory<float> features, ReadOnlyMemory<double> probabilities, double draw)
{
    /// <summary>The model's input.</summary>
    public ReadOnlyMemory<float> Features { get; } = features;

    /// <summary>The model's output.</summary>
    public ReadOnlyMemory<double> Probabilities { get; } = probabilities;

    /// <summary>The uniform number of randomised scores.</summary>
    public double Draw { get; } = draw;

    /// <summary>The producer's name for the event, if it gave one.</summary>
    public string? Id { get; init; }

    /// <summary>When the prediction was made, if known.</summary>
    public DateTimeOffset? Time { get; init; }

    /// <summary>The index of the true class. Only <see cref="Method.Supervised"/> looks at it.</summary>
    public int? Label { get; init; }

    // Caches, whose types only their users know. Each value is immutable and names its reservoir, so calibrators can share an event,
    // even across threads.
    internal object? CachedNeighbourhood { get; set; }

    internal object? CachedKernelSums { get; set; }
}
