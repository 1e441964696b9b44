using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace StreamCal.Core.Reservoirs;

/// <summary>
/// Standardises features by the reservoir's ordinary values, and clips them. One 9999999, or a sentinel such as −999 in any share of
/// the rows, would otherwise make the deviation so large that no change in the real values could be seen.
/// </summary>
internal sealed class RobustScale
{
    public const float Clip = 4;

    // In median absolute deviations: about 20 standard deviations of a normal feature, so an ordinary tail is kept.
    private const double MaxOrdinaryDistance = 30;
    private const int SampleSize = 256;

    private readonly Standardiser standardiser;

    private RobustScale(Reservoir reservoir)
    {
        ReservoirRow[] sample = reservoir.Rows.EvenlySpaced(SampleSize);
        (double Low, double High)[] ranges = [.. Enumerable.Range(0, reservoir.FeatureNames.Count).Select(k => OrdinaryRange(sample, k))];
        standardiser = new Standardiser(reservoir.Rows, ranges.Length, ranges);
    }

    public static RobustScale Of(Reservoir reservoir) => reservoir.Derived(() => new RobustScale(reservoir));

    public void Apply(ReadOnlySpan<float> features, Span<float> point)
    {
        standardiser.Apply(features, point);
        TensorPrimitives.Clamp(point, -Clip, Clip, point);
    }

    /// <summary>Each value counts once, so a sentinel is one wild value however many rows have it.</summary>
    private static (double Low, double High) OrdinaryRange(ReservoirRow[] sample, int feature)
    {
        double[] values = [.. sample.Select(row => (double)row.Features.Span[feature]).Where(double.IsFinite).Distinct()];
        if (values.Length < 2)
        {
            return (double.MinValue, double.MaxValue);
        }

        double centre = ArrayStatistics.MedianInplace(values);
        double spread = ArrayStatistics.MedianInplace(Array.ConvertAll(values, value => Math.Abs(value - centre)));
        return (centre - (MaxOrdinaryDistance * spread), centre + (MaxOrdinaryDistance * spread));
    }
}
