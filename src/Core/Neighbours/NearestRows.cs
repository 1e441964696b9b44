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
    private readonly int count;
    private readonly float[] distances;
    private readonly int[] rows;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public NearestRows(QueryPanel queries, Points points, int count)
    {
        this.count = count;
        (distances, rows) = (new float[Panel.Width * count], new int[Panel.Width * count]);
        Array.Fill(distances, float.PositiveInfinity);
        Span<float> buffer = stackalloc float[QueryPanel.TileRows * Panel.Width], farthest = stackalloc float[Panel.Width];
        farthest[..queries.Count].Fill(float.PositiveInfinity);
        Span<Vector<float>> limits = farthest.AsVectors();
        for (int first = 0; first < points.Count; first += QueryPanel.TileRows)
        {
            Span<float> tile = buffer[..(Math.Min(QueryPanel.TileRows, points.Count - first) * Panel.Width)];
            queries.SquaredDistances(points, first, tile);
            Span<Vector<float>> parts = tile.AsVectors();
            for (int row = 0, at = 0; at < parts.Length; row++)
            {
                for (int part = 0; part < limits.Length; part++, at++)
                {
                    for (uint nearer = Vectors.Bits(Vector.LessThan(parts[at], limits[part])); nearer != 0; nearer &= nearer - 1)
                    {
                        int lane = (part * Vector<float>.Count) + BitOperations.TrailingZeroCount(nearer);
                        if (tile[(row * Panel.Width) + lane] is > 0 and var distance)
                        {
                            farthest[lane] = Insert(lane, first + row, distance);
                        }
                    }
                }
            }
        }
    }

    public ReadOnlySpan<int> Rows(int lane) => rows.AsSpan(lane * count, SquaredDistances(lane).Length);

    public ReadOnlySpan<float> SquaredDistances(int lane) => distances.AsSpan(lane * count, count).TrimEnd(float.PositiveInfinity);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Insert(int lane, int row, float distance)
    {
        Span<float> near = distances.AsSpan(lane * count, count);
        Span<int> which = rows.AsSpan(lane * count, count);
        int at = near.Length - 1;
        for (; at > 0 && near[at - 1] > distance; at--)
        {
            (near[at], which[at]) = (near[at - 1], which[at - 1]);
        }

        (near[at], which[at]) = (distance, row);
        return near[^1];
    }
}
