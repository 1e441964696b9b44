namespace StreamCal.Contracts;

/// <summary>How far one feature has moved.</summary>
public sealed record FeatureShift
{
    /// <summary>The feature's name in the reservoir.</summary>
    public required string Name { get; init; }

    /// <summary>The window's mean less the reservoir's, in the reservoir's standard deviations, wild values aside.</summary>
    public required double Shift { get; init; }
}
