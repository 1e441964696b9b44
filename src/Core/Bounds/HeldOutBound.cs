using StreamCal.Core.Calibrating;
using StreamCal.Core.Thresholds;
using StreamCal.Core.Weighting.Adaptive;

namespace StreamCal.Core.Bounds;

/// <summary>The coverage under each reading of the window, widened by the sampling error of window and reservoir.</summary>
internal static class HeldOutBound
{
    public static (double Lower, double Upper) Range(PredictionSets sets, Window window, Posteriors posteriors)
    {
        double[] coverages = [.. posteriors.Readings.Select(sets.Inside.MeanOf)];
        double noise = 1.96 * Math.Sqrt(sets.Alpha * (1 - sets.Alpha) * ((1.0 / window.Size) + (1.0 / window.Reservoir.Count)));
        return (coverages.Min() - noise, coverages.Max() + noise);
    }
}
