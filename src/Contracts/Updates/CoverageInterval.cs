namespace StreamCal.Contracts;

/// <summary>A range for the share of prediction sets that hold the true label.</summary>
public sealed record CoverageInterval
{
    /// <summary>The least coverage.</summary>
    public required double Lower { get; init; }

    /// <summary>The greatest coverage.</summary>
    public required double Upper { get; init; }

    /// <summary>What the range assumes: one of <see cref="CoverageBasis"/>.</summary>
    public required string Basis { get; init; }
}
