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
}
