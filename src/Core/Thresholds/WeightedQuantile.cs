using System.Buffers;
using System.Runtime.CompilerServices;

namespace StreamCal.Core.Thresholds;

internal static class WeightedQuantile
{
    // 0.9 × 200 is a hair above 180 in floating point, and must still mean rank 180.
    private const double Rounding = 1e-9;

    /// <summary>Whether this many events can promise 1 − alpha without putting every label in the set.</summary>
    public static bool IsEnough(double events, double alpha) => Rank(events, alpha) <= events;

    /// <summary>
    /// The least score whose cumulative weight reaches (1 − alpha)(n + 1), where n is the total weight, or null if that is more than n.
    /// It selects without sorting, in linear time.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double? Threshold(ReadOnlySpan<double> scores, ReadOnlySpan<double> weights, double total, double alpha)
    {
        if (!IsEnough(total, alpha))
        {
            return null;
        }

        double needed = Rank(total, alpha);
        (double Score, double Weight)[] rented = ArrayPool<(double, double)>.Shared.Rent(scores.Length);
        int count = 0;
        for (int at = 0; at < scores.Length; at++)
        {
            rented[count] = (scores[at], weights[at]);
            count += weights[at] > 0 ? 1 : 0;
        }

        double? threshold = null;
        for (ulong seed = 1; count > 0;)
        {
            Span<(double Score, double Weight)> candidates = rented.AsSpan(0, count);
            seed = (seed * 6364136223846793005) + 1442695040888963407;
            double pivot = candidates[(int)((seed >> 33) % (ulong)count)].Score, below = 0, tied = 0;
            foreach ((double score, double weight) in candidates)
            {
                // A product, since a branch here is taken at random.
                below += weight * (score < pivot ? 1 : 0);
                tied += score == pivot ? weight : 0;
            }

            threshold = pivot;
            bool goLower = below >= needed;
            needed -= goLower ? 0 : below + tied;
            if (!goLower && needed <= 0)
            {
                break;
            }

            count = 0;
            foreach ((double Score, double Weight) candidate in candidates)
            {
                rented[count] = candidate;
                count += (goLower ? candidate.Score < pivot : candidate.Score > pivot) ? 1 : 0;
            }
        }

        ArrayPool<(double, double)>.Shared.Return(rented);
        return threshold;
    }

    private static double Rank(double events, double alpha) => ((1 - alpha) * (events + 1)) - Rounding;
}
