namespace StreamCal.Contracts;

/// <summary>How one segment of the window fares at one alpha.</summary>
public sealed record SegmentLevel
{
    /// <summary>The window's events in this segment.</summary>
    public required int Events { get; init; }

    /// <summary>The estimated share of the segment's sets that hold the true label.</summary>
    public required double Coverage { get; init; }

    /// <summary>If present, the segment's own threshold, which is used in place of the level's.</summary>
    public double? Threshold { get; init; }
}
