namespace StreamCal.Models.Labels;

/// <summary>
/// The misses that one level has had beyond its share, and the correction of the level that pays them back.
/// This is adaptive conformal inference (Gibbs and Candès, 2021), made safe for labels that come late and in batches.
/// </summary>
internal sealed class CoverageDebt(double alpha)
{
    // Chance alone keeps the debt about this near to zero, so less than this changes nothing.
    private const double Tolerance = 3;

    // This many misses beyond the tolerance take the level to 1. At an alpha of 0.1, each adds 0.005.
    private const double MissesToLimit = 20;

    // The debt stops a little past that, so that it cannot wind up while every label is in the set.
    private const double MaxMisses = Tolerance + MissesToLimit + 5;

    private readonly double limit = Math.Min(alpha, (1 - alpha) / 2);

    public double Misses { get; set => field = Math.Clamp(value, -MaxMisses, MaxMisses); }

    /// <summary>What to add to the level 1 − alpha.</summary>
    public double Correction => Math.Sign(Misses) * Math.Clamp((Math.Abs(Misses) - Tolerance) / MissesToLimit, 0, 1) * limit;

    /// <param name="covered">The chance that the label was in its set.</param>
    /// <param name="correctionThen">The correction that the set was made with.</param>
    /// <param name="weight">How much of its miss to make up for, up to 1.</param>
    public void Add(double covered, double correctionThen, double weight)
    {
        // What has been corrected since then is already answered. Counted again, a day's labels would swing the level from end to end.
        double answered = Correction - correctionThen;
        Misses += (weight * (1 - covered - alpha)) - answered;
    }
}
