using System.Numerics.Tensors;
using StreamCal.Contracts;
using StreamCal.Core.Reservoirs;
using StreamCal.Core.Windows;

namespace StreamCal.Core.Drift;

/// <summary>How far one feature's mean has moved, and the chance that any of the features would move so far on steady traffic.</summary>
internal sealed record FeatureMove(FeatureShift Shift, double PValue);

/// <summary>Compares each feature's mean in the window with that in the reservoir, on a scale where wild values have little say.</summary>
internal sealed class FeatureShifts
{
    private const int Named = 5;

    private readonly Reservoir reservoir;
    private readonly RobustScale scale;
    private readonly double[] usualMeans;
    private readonly double[] deviations;

    private FeatureShifts(Reservoir reservoir)
    {
        this.reservoir = reservoir;
        scale = RobustScale.Of(reservoir);
        ReadOnlyMemory<float>[] rows = [.. reservoir.Rows.Select(row => row.Features)];
        usualMeans = Means(rows, squared: false);

        // Ordinary values have a deviation of 1. Wild ones, which sit at the clip, can add to it.
        deviations = [.. Means(rows, squared: true).Zip(usualMeans, (square, mean) => Math.Sqrt(Math.Max(1, square - (mean * mean))))];
    }

    public static FeatureShifts Of(Reservoir reservoir) => reservoir.Derived(() => new FeatureShifts(reservoir));

    /// <summary>The few features that moved most, the largest move first.</summary>
    public FeatureMove[] Largest(Window window, double effectiveSize)
    {
        double[] shifts = Means([.. window.Events.Select(item => item.Features)], squared: false);
        TensorPrimitives.Subtract(shifts, usualMeans, shifts);
        TensorPrimitives.Divide(shifts, deviations, shifts);
        return [.. Enumerable.Range(0, shifts.Length).OrderByDescending(k => Math.Abs(shifts[k])).Take(Named).Select(MoveOf)];

        // Adding 0 turns −0 into 0.
        FeatureMove MoveOf(int feature) => new(
            new FeatureShift { Name = reservoir.FeatureNames[feature], Shift = Math.Round(shifts[feature], 4) + 0.0 },
            shifts.Length * TwoSampleTests.Bernstein(shifts[feature], RobustScale.Clip, effectiveSize));
    }

    private double[] Means(ReadOnlyMemory<float>[] rows, bool squared)
    {
        float[] point = new float[reservoir.FeatureNames.Count];
        double[] widened = new double[point.Length];
        double[] means = new double[point.Length];
        foreach (ReadOnlyMemory<float> row in rows)
        {
            scale.Apply(row.Span, point);
            if (squared)
            {
                TensorPrimitives.Multiply(point, point, point);
            }

            TensorPrimitives.ConvertTruncating<float, double>(point, widened);
            TensorPrimitives.MultiplyAdd(widened, 1.0 / rows.Length, means, means);
        }

        return means;
    }
}
