namespace StreamCal.Contracts;

/// <summary>How the label weights were found. Fields that a method does not have are null.</summary>
public sealed record SolverReport
{
    /// <summary>One of <see cref="SolverStatus"/>.</summary>
    public required string Status { get; init; }

    /// <summary>The solver's steps; 0 for a method that needs none.</summary>
    public int Iterations { get; init; }

    /// <summary>A certificate: <see cref="Discrepancy"/> is at most this far above the least that is possible.</summary>
    public double? DualityGap { get; init; }

    /// <summary>The distance between the weighted window and the reservoir: MMD, or the transport cost.</summary>
    public double? Discrepancy { get; init; }

    /// <summary>The kernel's family.</summary>
    public string? Kernel { get; init; }

    /// <summary>The kernel's bandwidth σ₀.</summary>
    public double? Bandwidth { get; init; }

    /// <summary>How long the whole calibration took.</summary>
    public double Seconds { get; init; }
}
