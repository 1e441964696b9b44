using System.Buffers;
using StreamCal.Contracts;

namespace StreamCal.Core.Thresholds;

/// <summary>The least threshold at which the expected weight inside the sets reaches a given weight.</summary>
internal sealed class ExpectedQuantile(int capacity) : IDisposable
{
    // Narrower ranges are taken as points, since dividing by their width would lose every digit.
    private const double MinWidth = 1e-12;

    private readonly WeightedRange[] ranges = ArrayPool<WeightedRange>.Shared.Rent(capacity);
    private int count;

    public double TotalWeight { get; private set; }

    public void Add(ReadOnlySpan<double> lows, ReadOnlySpan<double> highs, ReadOnlySpan<double> weights)
    {
        for (int at = 0; at < weights.Length; at++)
        {
            Add(lows[at], highs[at], weights[at]);
        }
    }

    public void Add(double low, double high, double weight)
    {
        if (weight > 0)
        {
            ranges[count] = new WeightedRange(high - low > MinWidth ? low : high, high, weight);
            count++;
            TotalWeight += weight;
        }
    }

    /// <summary>
    /// Finds it exactly and in linear time, by narrowing a bracket as quickselect does. It uses the ranges up.
    /// The weight inside is piecewise linear, and a range with no end inside the bracket need not be looked at again.
    /// </summary>
    public double Find(double needed)
    {
        double left = -1, right = 0;
        foreach (WeightedRange range in ranges.AsSpan(0, count))
        {
            right = range.High > right ? range.High : right;
        }

        // Of the ranges that were set aside: their weight inside at the left end, and how fast that grows across the bracket.
        double settled = 0, slope = 0;
        for (int round = 0; ; round++)
        {
            SetAside(left, right, ref settled, ref slope);
            if (count == 0)
            {
                return slope > 0 ? Math.Clamp(left + ((needed - settled) / slope), left, right) : right;
            }

            WeightedRange chosen = ranges[(int)(Draw.FromPosition(round) * count)];
            double pivot = chosen.High < right ? chosen.High : chosen.Low;
            double settledAtPivot = settled + (slope * (pivot - left));
            if (settledAtPivot + WeightUpTo(pivot) >= needed)
            {
                right = pivot;
            }
            else
            {
                left = pivot;
                settled = settledAtPivot;
            }
        }
    }

    public void Dispose() => ArrayPool<WeightedRange>.Shared.Return(ranges);

    private double WeightUpTo(double score)
    {
        double weight = 0;
        foreach (WeightedRange range in ranges.AsSpan(0, count))
        {
            weight += range.High <= score ? range.Weight
                : range.Low < score ? range.Weight * (score - range.Low) / (range.High - range.Low)
                : 0;
        }

        return weight;
    }

    /// <summary>Keeps only the ranges with an end strictly inside the bracket.</summary>
    private void SetAside(double left, double right, ref double settled, ref double slope)
    {
        int kept = 0;
        foreach (WeightedRange range in ranges.AsSpan(0, count))
        {
            if (range.High <= left)
            {
                settled += range.Weight;
            }
            else if (range.Low <= left && range.High >= right)
            {
                double density = range.Weight / (range.High - range.Low);
                settled += density * (left - range.Low);
                slope += density;
            }
            else if (range.Low < right)
            {
                ranges[kept] = range;
                kept++;
            }
        }

        count = kept;
    }

    /// <summary>A label's weight, spread evenly over the scores that the event's draw can give it.</summary>
    private readonly record struct WeightedRange(double Low, double High, double Weight);
}
