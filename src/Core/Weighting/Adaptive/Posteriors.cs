using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;
using StreamCal.Core.Calibrating;
using StreamCal.Core.Neighbours;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Weighting.Adaptive;

/// <summary>What a window's labels probably are, under four readings: plain or softened by novelty, with the old or the new class mix.</summary>
internal sealed class Posteriors
{
    public Posteriors(Window window)
    {
        Neighbourhoods usual = window.NeighbourIndex.Own;
        Blend blend = window.Reservoir.Derived(() => new Blend(window.Reservoir, usual, window.Crew));
        var evidence = Evidence.Of(window.Probabilities, window.Neighbourhoods);
        LabelMatrix plain = blend.Apply(evidence), softened = blend.Apply(evidence, Trust(window.Neighbourhoods, usual));
        Readings = [plain, ClassMix.Correct(plain, window.Reservoir), softened, ClassMix.Correct(softened, window.Reservoir)];
        Best = plain.EmptyLike();
        TensorPrimitives.Lerp<double>(Readings[2].Values, Readings[3].Values, 0.5, Best.Values);
    }

    public LabelMatrix[] Readings { get; }

    public LabelMatrix Best { get; }

    /// <summary>One over the square of novelty: how much farther an event lies from the reservoir than is usual at its rank.</summary>
    private static double[] Trust(Neighbourhoods window, Neighbourhoods usual) => [.. window.Reach.Select(reach =>
    {
        double rank = window.RankOf(reach);
        double expected = SortedArrayStatistics.QuantileCustom(usual.SortedReach, Math.Max(rank, 0.9), QuantileDefinition.R7);
        double novelty = Math.Max(reach / ((1.05 * expected) + 1e-12), 1);
        return 1 / (novelty * novelty);
    })];
}
