namespace StreamCal.Contracts;

/// <summary>How a window differs from the reservoir.</summary>
public sealed record DriftReport
{
    /// <summary>Whether the difference is both significant and large enough to matter.</summary>
    public required bool Detected { get; init; }

    /// <summary>The chance of a difference this large on steady traffic.</summary>
    public required double PValue { get; init; }

    /// <summary>The share of events that lie far from every reservoir row. About 0.01 on steady traffic.</summary>
    public required double NovelShare { get; init; }

    /// <summary>The estimated share of each class in the window.</summary>
    public required IReadOnlyDictionary<string, double> ClassShares { get; init; }

    /// <summary>The few features whose mean moved most, largest move first.</summary>
    public required IReadOnlyList<FeatureShift> Features { get; init; }
}
