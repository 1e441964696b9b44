namespace StreamCal.Core;

/// <summary>The sizes past which input is refused. They are properties so that a later release can raise them.</summary>
public static class Limits
{
    /// <summary>The most features, after text columns are one-hot encoded: 10,000.</summary>
    public static int Features => 10_000;

    /// <summary>The most classes: 1,000.</summary>
    public static int Classes => 1_000;

    /// <summary>
    /// The most events in a window, for any method: 100,000. See <see cref="Calibrator.MaxWindow"/> for each method's own.
    /// </summary>
    public static int Window => 100_000;

    /// <summary>The most reservoir rows that are used: 10,000. Of more, a seeded uniform sample is taken.</summary>
    public static int ReservoirRows => 10_000;
}
