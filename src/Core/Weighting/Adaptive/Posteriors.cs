using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;
using StreamCal.Core.Neighbours;
using StreamCal.Core.Numerics;
using StreamCal.Core.Windows;

namespace StreamCal.Core.Weighting.Adaptive;

/// <summary>
/// What a window's labels probably are, under four readings: plain or softened by novelty, with the old or the new class mix.
/// </summary>
internal sealed class Posteriors
{
    private Posteriors(Window window)
    {
        Neighbourhoods usual = window.NeighbourIndex.Own;
        Blend blend = window.Reservoir.Derived(() => new Blend(window.Reservoir, usual, window.Loop));
        Neighbourhoods seen = window.Neighbourhoods;
        var evidence = Evidence.Of(window.Probabilities, seen);
        window.Loop.For(2, pair =>
        {
            Readings[2 * pair] = blend.Apply(evidence, pair == 0 ? null : Trust(seen, usual));
            Readings[(2 * pair) + 1] = ClassMix.Correct(Readings[2 * pair], window.Reservoir);
        });
        Best = evidence.Model.EmptyLike();
        TensorPrimitives.Lerp<double>(Readings[2].Values, Readings[3].Values, 0.5, Best.Values);
    }

    /// <summary>Plain, plain with the new mix, softened, and softened with the new mix.</summary>
    public LabelMatrix[] Readings { get; } = new LabelMatrix[4];

    public LabelMatrix Best { get; }

    /// <summary>Null if the reservoir has no probabilities to fit them on.</summary>
    public static Posteriors? Of(Window window) => window.Reservoir.HasProbabilities ? window.Derived(() => new Posteriors(window)) : null;

    /// <summary>
    /// How far to believe each event's evidence: less for an event, and for a whole window, that lies far from the reservoir.
    /// </summary>
    private static double[] Trust(Neighbourhoods window, Neighbourhoods usual)
    {
        double remoteness = Math.Max(window.Reach.Average() / ((1.5 * usual.Reach.Average()) + 1e-12), 1);
        return Array.ConvertAll(window.Reach, reach =>
        {
            double rank = Math.Max(window.RankOf(reach), 0.9);
            double expected = SortedArrayStatistics.QuantileCustom(usual.SortedReach, rank, QuantileDefinition.R7);
            double novelty = Math.Max(reach / ((1.05 * expected) + 1e-12), 1);
            return 1 / (remoteness * novelty * novelty);
        });
    }
}
