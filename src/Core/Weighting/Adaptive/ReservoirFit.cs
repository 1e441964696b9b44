using StreamCal.Core.Neighbours;
using StreamCal.Core.Numerics;
using StreamCal.Core.Windows;

namespace StreamCal.Core.Weighting.Adaptive;

/// <summary>All that the adaptive method learns from a reservoir, once.</summary>
internal sealed class ReservoirFit
{
    private ReservoirFit(Reservoir reservoir, NeighbourIndex index, ParallelLoop loop)
    {
        ReservoirRow[] rows = [.. reservoir.Rows, .. reservoir.RareRows];
        Neighbourhood[] neighbourhoods = index.TakeRowNeighbourhoods(loop);
        var probabilities = new LabelMatrix(rows.Length, reservoir.Classes.Count);
        for (int row = 0; row < rows.Length; row++)
        {
            probabilities.SetRow(row, rows[row].Probabilities.Span);
        }

        var evidence = Evidence.Of(probabilities, neighbourhoods);
        Blend = new Blend(reservoir, rows, evidence, loop);
        Tempering = new Tempering(rows[..reservoir.Count], neighbourhoods);
        MixTest = new MixTest(reservoir, index.Embedding, rows, probabilities, Blend.Apply(evidence));
    }

    public Blend Blend { get; }

    public Tempering Tempering { get; }

    public MixTest MixTest { get; }

    public static ReservoirFit Of(Window window) =>
        window.Reservoir.Derived(() => new ReservoirFit(window.Reservoir, window.NeighbourIndex, window.Loop));
}
