using StreamCal.Core.Geometry;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Neighbours;

/// <summary>Finds the reservoir rows nearest to events, at O(m·d) for each, once in an event's life.</summary>
internal sealed class NeighbourIndex
{
    public const int Voters = 20;
    private const int ReachRows = 5;

    private readonly Reservoir reservoir;
    private readonly Points points;

    public NeighbourIndex(Reservoir reservoir, ParallelLoop loop)
    {
        this.reservoir = reservoir;
        Embedding = new Embedding(reservoir);
        points = new Points(
            reservoir.Count, Embedding.Dimension, (row, point) => Embedding.Apply(reservoir.Rows[row].Features.Span, point));
        Own = new Neighbourhoods(Find(reservoir.Count, points.CopyTo, loop), reservoir.Classes.Count);
    }

    public Embedding Embedding { get; }

    /// <summary>What is usual: the neighbourhoods of the reservoir's rows.</summary>
    public Neighbourhoods Own { get; }

    public Neighbourhoods Of(IReadOnlyList<WindowEvent> events, ParallelLoop loop)
    {
        Neighbourhood[] each = [.. events.Select(item => (Neighbourhood)item.CachedNeighbourhood!)];
        int[] fresh = [.. Enumerable.Range(0, each.Length).Where(item => each[item]?.Source != this)];
        Neighbourhood[] found = Find(fresh.Length, (at, point) => Embedding.Apply(events[fresh[at]].Features.Span, point), loop);
        for (int at = 0; at < fresh.Length; at++)
        {
            each[fresh[at]] = found[at];
            events[fresh[at]].CachedNeighbourhood = found[at];
        }

        return new Neighbourhoods(each, reservoir.Classes.Count);
    }

    private Neighbourhood[] Find(int count, PointWriter write, ParallelLoop loop)
    {
        var found = new Neighbourhood[count];
        loop.For(Panel.CountFor(count), panel =>
        {
            int first = panel * Panel.Width;
            using var queries = new QueryPanel(first, count, points.Dimension, write);
            var nearest = new NearestRows(queries, points, Voters);
            for (int lane = 0; lane < queries.Count; lane++)
            {
                found[first + lane] = Summarise(nearest, lane);
            }
        });
        return found;
    }

    private Neighbourhood Summarise(NearestRows nearest, int lane)
    {
        short[] labels = new short[nearest.Count(lane)];
        double reach = 0;
        for (int rank = 0; rank < labels.Length; rank++)
        {
            (int row, float squaredDistance) = nearest[lane, rank];
            labels[rank] = (short)reservoir.Rows[row].Label;
            reach += rank < ReachRows ? Math.Sqrt(squaredDistance) : 0;
        }

        return new Neighbourhood(this, labels, reach / ReachRows);
    }
}
