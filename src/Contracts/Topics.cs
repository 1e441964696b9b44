namespace StreamCal.Contracts;

/// <summary>The default names of the topics that other programs use.</summary>
public static class Topics
{
    /// <summary>Unlabelled events, in.</summary>
    public const string Predictions = "streamcal.predictions";

    /// <summary>Updates, out. Compacted, and keyed by model.</summary>
    public const string Thresholds = "streamcal.thresholds";

    /// <summary>Each unusable message as it came, with the reason and its origin in headers.</summary>
    public const string Rejected = "streamcal.rejected";
}
