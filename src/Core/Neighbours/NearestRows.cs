using System.Numerics;
using System.Runtime.CompilerServices;
using StreamCal.Core.Geometry;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Neighbours;

/// <summary>
/// For each lane of a query panel, the nearest points and their squared distances, nearest first. The earlier point wins a tie.
/// Points at distance 0 are left out: a row must not be its own neighbour, and repeated rows would look denser than they are.
/// </summary>
internal sealed class NearestRows
{
    private const int TileSize = QueryPanel.TileRows * Panel.Width;

    // The distances to this many points fit in the second-level cache, to be read twice.
    private const int MaxHeadRows = 32 * QueryPanel.TileRows;

    private const int Groups = QueryPanel.TileRows / 2;

    // A key is a distance's bits above a row's. Read as doubles, keys sort by distance and then by row.
    private static readonly double Unfilled = Key(float.PositiveInfinity, 0);

    private readonly int count, stride;

    // For each lane, a zero and then its keys in order, padded to whole vectors.
    private readonly double[] keys;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public NearestRows(QueryPanel queries, Points points, int count)
    {
        this.count = count;
        stride = 1 + ((count + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count);
        keys = new double[Panel.Width * stride];
        for (int lane = 0; lane < queries.Count; lane++)
        {
            keys.AsSpan((lane * stride) + 1, stride - 1).Fill(Unfilled);
        }

        int headRows = Math.Min(points.Count, MaxHeadRows);
        using var head = new NativeBuffer<float>(headRows * Panel.Width);
        Span<float> limits = stackalloc float[Panel.Width], buffer = head.Span;
        Span<int> places = stackalloc int[TileSize];
        MeasureHead(queries, points, buffer, limits);
        for (int first = 0; first < points.Count; first += QueryPanel.TileRows)
        {
            int length = Math.Min(QueryPanel.TileRows, points.Count - first) * Panel.Width;
            Span<float> tile = buffer.Slice(first < headRows ? first * Panel.Width : 0, length);
            if (first >= headRows)
            {
                queries.SquaredDistances(points, first, tile);
            }

            foreach (int at in places[..Nearer(tile, limits, places)])
            {
                (uint row, uint lane) = Math.DivRem((uint)at, Panel.Width);
                if (tile[at] > 0)
                {
                    float farthest = Insert((int)lane, Key(tile[at], first + (int)row));
                    limits[(int)lane] = float.MinNative(limits[(int)lane], farthest);
                }
            }
        }
    }

    /// <summary>How many neighbours a lane has: fewer than were asked for, if there are too few points.</summary>
    public int Count(int lane) => keys.AsSpan((lane * stride) + 1, count).TrimEnd(Unfilled).Length;

    public (int Row, float SquaredDistance) this[int lane, int rank] => Parts(keys[(lane * stride) + 1 + rank]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Key(float distance, int row) =>
        BitConverter.Int64BitsToDouble(((long)BitConverter.SingleToInt32Bits(distance) << 32) | (uint)row);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int Row, float SquaredDistance) Parts(double key) =>
        ((int)BitConverter.DoubleToInt64Bits(key), BitConverter.Int32BitsToSingle((int)(BitConverter.DoubleToInt64Bits(key) >> 32)));

    /// <summary>Lists the places in the tile that are below their lane's limit, and returns how many there are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Nearer(ReadOnlySpan<float> tile, ReadOnlySpan<float> limits, Span<int> places)
    {
        int found = 0;
        for (int start = 0; start < tile.Length; start += Panel.Width)
        {
            // Most rows have none or one. Writing the first whether or not it exists saves a branch that cannot be predicted.
            uint lanes = Vectors.LanesBelow(tile.Slice(start, Panel.Width), limits);
            do
            {
                places[found] = start + BitOperations.TrailingZeroCount(lanes);
                found += lanes != 0 ? 1 : 0;
                lanes &= lanes - 1;
            }
            while (lanes != 0);
        }

        return found;
    }

    /// <summary>
    /// Measures the first points, and sets each lane's limit just above a distance that enough of them are within: the points are dealt
    /// into groups, and each group's least distance is a different point's. That leaves few more insertions than neighbours.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MeasureHead(QueryPanel queries, Points points, Span<float> distances, Span<float> limits)
    {
        const int GroupsSize = Groups * Panel.Width;
        var infinity = new Vector<float>(float.PositiveInfinity);
        Span<Vector<float>> least = stackalloc Vector<float>[GroupsSize / Vector<float>.Count];
        least.Fill(infinity);
        for (int start = 0; start < distances.Length; start += GroupsSize)
        {
            Span<float> tile = distances.Slice(start, Math.Min(GroupsSize, distances.Length - start));
            queries.SquaredDistances(points, start / Panel.Width, tile);
            Span<Vector<float>> values = tile.AsVectors();
            for (int at = 0; at < values.Length; at++)
            {
                Vector<float> isMatch = Vector.Equals<float>(values[at], Vector<float>.Zero);
                least[at] = Vector.MinNative(least[at], values[at] | (isMatch & infinity));
            }
        }

        int parts = Panel.Width / Vector<float>.Count;
        Span<Vector<float>> sorted = stackalloc Vector<float>[count];
        for (int part = 0; part < parts; part++)
        {
            sorted.Fill(infinity);
            for (int at = part; at < least.Length; at += parts)
            {
                Vector<float> carried = least[at];
                foreach (ref Vector<float> place in sorted)
                {
                    Vector<float> greater = Vector.MaxNative(place, carried);
                    place = Vector.MinNative(place, carried);
                    carried = greater;
                }
            }

            limits.AsVectors()[part] = sorted[^1];
        }

        for (int lane = 0; lane < limits.Length; lane++)
        {
            limits[lane] = lane < queries.Count ? MathF.BitIncrement(limits[lane]) : 0;
        }
    }

    /// <summary>Insertion with no search: each place takes the median of its own key, the one before and the new one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Insert(int lane, double key)
    {
        Span<double> sorted = keys.AsSpan(lane * stride, stride);
        Span<Vector<double>> own = sorted[1..].AsVectors(), before = sorted[..^1].AsVectors();
        for (int part = own.Length - 1; part >= 0; part--)
        {
            own[part] = Vector.MinNative(own[part], Vector.MaxNative(before[part], new Vector<double>(key)));
        }

        return Parts(sorted[count]).SquaredDistance;
    }
}
