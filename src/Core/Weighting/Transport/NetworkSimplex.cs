using System.Numerics;
using System.Runtime.CompilerServices;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Weighting.Transport;

/// <summary>
/// Optimal transport from n equal sources to m equal sinks. The basis is a spanning tree: nodes below n are sources, and each node holds
/// the flow on the arc to its parent. The tree stays feasible when costs change, so each solve starts from the last.
/// </summary>
internal sealed class NetworkSimplex
{
    // Whole-number flows, with one more unit at each source, keep every tree arc above 0. So no pivot is degenerate and none can cycle.
    private const long Scale = 1L << 32;
    private const double Tolerance = 1e-9;
    private const int None = -1;

    private readonly int sources, sinks;
    private readonly int[] parent, firstChild, nextSibling, previousSibling, depth;
    private readonly long[] flow;
    private readonly double[] potential;

    /// <summary>Starts from the north-west corner rule.</summary>
    public NetworkSimplex(int sources, int sinks)
    {
        this.sources = sources;
        this.sinks = sinks;
        int nodes = sources + sinks;
        parent = new int[nodes];
        depth = new int[nodes];
        firstChild = new int[nodes];
        nextSibling = new int[nodes];
        previousSibling = new int[nodes];
        flow = new long[nodes];
        potential = new double[nodes];
        Array.Fill(firstChild, None);
        long supply = (sinks * Scale) + 1, demand = 0;
        for (int source = 0, sink = sources - 1, added = 1; added < nodes; added++)
        {
            bool nextSink = supply > 0;
            if (nextSink)
            {
                sink++;
                demand = (sources * Scale) + (sink == nodes - 1 ? sources : 0);
            }
            else
            {
                source++;
                supply = (sinks * Scale) + 1;
            }

            long moved = Math.Min(supply, demand);
            Attach(nextSink ? sink : source, nextSink ? source : sink, moved);
            supply -= moved;
            demand -= moved;
        }
    }

    public int Pivots { get; private set; }

    /// <summary>The arcs in use, each with its share of all the mass.</summary>
    public IEnumerable<(int Source, int Sink, double Mass)> Plan => Enumerable.Range(1, sources + sinks - 1).Select(node =>
        (Math.Min(node, parent[node]), Math.Max(node, parent[node]) - sources, Math.Round((double)flow[node] / Scale) / sources / sinks));

    /// <summary>Pivots until no arc is cheaper than the tree. <paramref name="costs"/> has one row for each source.</summary>
    public void Solve(ReadOnlySpan<float> costs, ParallelLoop loop)
    {
        for (int child = firstChild[0]; child != None; child = nextSibling[child])
        {
            Refresh(child, costs);
        }

        for (int source = 0, clean = 0; clean < sources; source = (source + 1) % sources)
        {
            loop.ThrowIfCancelled();
            int sink = CheapestSink(costs.Slice(source * sinks, sinks), potential[source] - Tolerance);
            clean = sink == None ? clean + 1 : 0;
            if (sink != None)
            {
                Pivot(source, sources + sink, costs);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int CheapestSink(ReadOnlySpan<float> row, double toBeat)
    {
        ReadOnlySpan<double> prices = potential.AsSpan(sources);
        int best = None, width = Vector<float>.Count;
        for (int first = 0; first < row.Length; first += width)
        {
            if (first + width <= row.Length)
            {
                Vector.Widen(new Vector<float>(row[first..]), out Vector<double> lower, out Vector<double> upper);
                Vector<double> least = Vector.MinNative(
                    lower - new Vector<double>(prices[first..]), upper - new Vector<double>(prices[(first + (width / 2))..]));
                if (!Vector.LessThanAny(least, new Vector<double>(toBeat)))
                {
                    continue;
                }
            }

            for (int sink = first; sink < Math.Min(first + width, row.Length); sink++)
            {
                double reduced = row[sink] - prices[sink];
                if (reduced < toBeat)
                {
                    best = sink;
                    toBeat = reduced;
                }
            }
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pivot(int source, int sink, ReadOnlySpan<float> costs)
    {
        // The new arc closes a cycle. Going up from either end, flow falls on the arcs above nodes of that end's kind.
        int leaving = None, end = None;
        for (int a = source, b = sink; a != b;)
        {
            (int node, int from) = depth[a] >= depth[b] ? (a, source) : (b, sink);
            if (Falls(node, from) && (leaving == None || flow[node] < flow[leaving]))
            {
                leaving = node;
                end = from;
            }

            a = from == source ? parent[a] : a;
            b = from == source ? b : parent[b];
        }

        long moved = flow[leaving];
        for (int a = source, b = sink; a != b;)
        {
            (int node, int from) = depth[a] >= depth[b] ? (a, source) : (b, sink);
            flow[node] += Falls(node, from) ? -moved : moved;
            a = from == source ? parent[a] : a;
            b = from == source ? b : parent[b];
        }

        // The path from the new arc up to the leaving one turns upside down.
        for (int node = end, above = source + sink - end; above != leaving;)
        {
            int oldParent = parent[node];
            long oldFlow = flow[node];
            Detach(node);
            Attach(node, above, moved);
            above = node;
            node = oldParent;
            moved = oldFlow;
        }

        Refresh(end, costs);
        Pivots++;
    }

    private bool Falls(int node, int end) => node < sources == end < sources;

    /// <summary>Works out depths and potentials anew in a subtree, so that rounding never builds up from pivot to pivot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Refresh(int top, ReadOnlySpan<float> costs)
    {
        for (int node = top; ;)
        {
            int above = parent[node];
            depth[node] = depth[above] + 1;
            int arc = node < sources ? (node * sinks) + above - sources : (above * sinks) + node - sources;
            potential[node] = costs[arc] - potential[above];
            if (firstChild[node] != None)
            {
                node = firstChild[node];
                continue;
            }

            while (node != top && nextSibling[node] == None)
            {
                node = parent[node];
            }

            if (node == top)
            {
                return;
            }

            node = nextSibling[node];
        }
    }

    private void Attach(int node, int above, long amount)
    {
        parent[node] = above;
        flow[node] = amount;
        previousSibling[node] = None;
        nextSibling[node] = firstChild[above];
        if (firstChild[above] != None)
        {
            previousSibling[firstChild[above]] = node;
        }

        firstChild[above] = node;
    }

    private void Detach(int node)
    {
        int previous = previousSibling[node], next = nextSibling[node];
        ref int link = ref previous == None ? ref firstChild[parent[node]] : ref nextSibling[previous];
        link = next;
        if (next != None)
        {
            previousSibling[next] = previous;
        }
    }
}
