using System.Runtime.CompilerServices;
using StreamCal.Contracts;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Windows;

/// <summary>Each label's score at a draw of 0 and of 1. Every score is linear in the draw, so it is uniform between the two.</summary>
internal sealed record ScoreRanges(LabelMatrix Low, LabelMatrix High)
{
    /// <summary>The chance, over the draw, that a score from this range is in the set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double ChanceInside(double low, double high, double? threshold) =>
        threshold is not { } limit || Level.Admits(limit, high) ? 1 : limit <= low ? 0 : (limit - low) / (high - low);

    /// <summary>Each label's chance of being in its event's set, given each class's threshold.</summary>
    public LabelMatrix ChancesInside(Func<int, double?> thresholdOf)
    {
        LabelMatrix chances = Low.EmptyLike();
        for (int label = 0; label < chances.Classes; label++)
        {
            double? threshold = thresholdOf(label);
            Span<double> low = Low.Column(label), high = High.Column(label), column = chances.Column(label);
            for (int item = 0; item < column.Length; item++)
            {
                column[item] = ChanceInside(low[item], high[item], threshold);
            }
        }

        return chances;
    }

    public ScoreRanges Rows(int[] events) => new(Low.Rows(events), High.Rows(events));
}
