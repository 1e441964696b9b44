using System.Buffers;
using StreamCal.Core.Geometry;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Neighbours;

/// <summary>Finds the reservoir rows nearest to events, at O(m·d) for each, once in an event's life.</summary>
internal sealed class NeighbourIndex
{
    private const int ReachRows = 5;

    // A small reservoir is embedded anew for each solve, in microseconds, so that an idle model holds no second copy of its features.
    private const int MinCoordinatesToKeep = 1 << 17;

    private readonly Reservoir reservoir;
    private readonly Points? keptPoints;
    private readonly float[] entropies;
    private Neighbourhood[]? untakenOwn;

    public NeighbourIndex(Reservoir reservoir, ParallelLoop loop)
    {
        this.reservoir = reservoir;
        Embedding = new Embedding(reservoir);
        entropies = [.. reservoir.Rows.Select(row => (float)Entropy.Of(row.Probabilities.Span))];
        if (reservoir.Count * Embedding.Dimension >= MinCoordinatesToKeep)
        {
            keptPoints = new Points(reservoir.Count, Embedding.Dimension, EmbedRow);
        }

        Neighbourhood[] own = Find(reservoir.Count, EmbedRow, loop);
        Own = new Neighbourhoods(own);
        untakenOwn = reservoir.HasProbabilities ? own : null;
    }

    public Embedding Embedding { get; }

    /// <summary>What is usual: a summary of the neighbourhoods of the reservoir's rows.</summary>
    public Neighbourhoods Own { get; }

    /// <summary>
    /// The neighbourhood of each reservoir row, and then of each rare row. The index lets go of them, as only the first solve needs them.
    /// </summary>
    public Neighbourhood[] TakeRowNeighbourhoods(ParallelLoop loop)
    {
        Neighbourhood[] own = Interlocked.Exchange(ref untakenOwn, null) ?? Find(reservoir.Count, EmbedRow, loop);
        ReservoirRow[] rare = reservoir.RareRows;
        return [.. own, .. Find(rare.Length, (row, point) => Embedding.Apply(rare[row].Features.Span, point), loop)];
    }

    public Neighbourhood[] Of(IReadOnlyList<WindowEvent> events, ParallelLoop loop)
    {
        var each = new Neighbourhood[events.Count];
        List<int> fresh = [];
        for (int item = 0; item < each.Length; item++)
        {
            if (events[item].CachedNeighbourhood is Neighbourhood known && known.Source == this)
            {
                each[item] = known;
            }
            else
            {
                fresh.Add(item);
            }
        }

        Neighbourhood[] found = Find(fresh.Count, (at, point) => Embedding.Apply(events[fresh[at]].Features.Span, point), loop);
        for (int at = 0; at < found.Length; at++)
        {
            each[fresh[at]] = found[at];
            events[fresh[at]].CachedNeighbourhood = found[at];
        }

        return each;
    }

    private void EmbedRow(int row, Span<float> point) => Embedding.Apply(reservoir.Rows.FeaturesOf(row).Span, point);

    private Neighbourhood[] Find(int count, PointWriter write, ParallelLoop loop)
    {
        if (count == 0)
        {
            return [];
        }

        if (keptPoints is not null)
        {
            return Find(count, write, keptPoints, loop);
        }

        float[] storage = ArrayPool<float>.Shared.Rent(reservoir.Count * Embedding.Dimension);
        try
        {
            return Find(count, write, new Points(reservoir.Count, Embedding.Dimension, EmbedRow, storage), loop);
        }
        finally
        {
            ArrayPool<float>.Shared.Return(storage);
        }
    }

    private Neighbourhood[] Find(int count, PointWriter write, Points points, ParallelLoop loop)
    {
        var found = new Neighbourhood[count];
        loop.For(Panel.CountFor(count), panel =>
        {
            int first = panel * Panel.Width;
            using var queries = new QueryPanel(first, count, points.Dimension, write);
            var nearest = new NearestRows(queries, points, Neighbourhood.Voters);
            double[] tally = new double[reservoir.Classes.Count];
            for (int lane = 0; lane < queries.Count; lane++)
            {
                found[first + lane] = Summarise(nearest, lane, tally);
            }
        });
        return found;
    }

    private Neighbourhood Summarise(NearestRows nearest, int lane, double[] tally)
    {
        Span<short> voters = stackalloc short[Neighbourhood.Voters];
        voters = voters[..nearest.Count(lane)];
        ReadOnlySpan<short> labels = reservoir.Rows.Labels;
        double distance = 0, entropy = 0;
        for (int rank = 0; rank < voters.Length; rank++)
        {
            (int row, float squaredDistance) = nearest[lane, rank];
            voters[rank] = labels[row];
            entropy += Neighbourhood.VoteOf(rank) * entropies[row];
            distance += rank < ReachRows ? Math.Sqrt(squaredDistance) : 0;
        }

        return new Neighbourhood(this, voters, tally) { Reach = distance / ReachRows, Entropy = entropy };
    }
}
