namespace StreamCal.Contracts;

/// <summary>The one definition of usable probabilities, so that the service and its readers accept the same ones.</summary>
internal static class Probabilities
{
    /// <summary>Scales values that sum to 1 but for rounding. Leaves any others as they are, and returns false.</summary>
    public static bool TryNormalise(Span<double> values)
    {
        double sum = 0;
        foreach (double value in values)
        {
            sum += value >= 0 ? value : double.NaN;
        }

        // Rounding to two decimals moves each value by up to 0.005.
        if (!(Math.Abs(sum - 1) <= Math.Clamp(0.005 * values.Length, 0.02, 0.1)))
        {
            return false;
        }

        foreach (ref double value in values)
        {
            value /= sum;
        }

        return true;
    }
}
