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
        Span<float> buffer = stackalloc float[QueryPanel.TileRows * Panel.Width], farthest = stackalloc float[Panel.Width];
        Span<int> found = stackalloc int[buffer.Length];
        for (int lane = 0; lane < queries.Count; lane++)
        {
            keys.AsSpan((lane * stride) + 1, stride - 1).Fill(Unfilled);
            farthest[lane] = float.PositiveInfinity;
        }

        for (int first = 0; first < points.Count; first += QueryPanel.TileRows)
        {
            Span<float> tile = buffer[..(Math.Min(QueryPanel.TileRows, points.Count - first) * Panel.Width)];
            queries.SquaredDistances(points, first, tile);
            foreach (int at in found[..Nearer(tile, farthest, found)])
            {
                (uint row, uint lane) = Math.DivRem((uint)at, Panel.Width);
                if (tile[at] > 0)
                {
                    farthest[(int)lane] = Insert((int)lane, Key(tile[at], first + (int)row));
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
