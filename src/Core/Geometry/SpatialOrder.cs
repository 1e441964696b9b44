using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Geometry;

/// <summary>Orders points so that near ones share a panel. A narrow kernel's matrix then has whole blocks of zeros.</summary>
internal static class SpatialOrder
{
    /// <summary>The distinct points in spatial order, followed by the repeats of them.</summary>
    public static (int[] Order, int Distinct) Of(Points points)
    {
        var seen = new HashSet<int>(points.Count, new SameCoordinates(points));
        ILookup<bool, int> isFirst = Enumerable.Range(0, points.Count).ToLookup(seen.Add);
        int[] order = [.. isFirst[true], .. isFirst[false]];
        float[] keys = new float[points.Count], direction = new float[points.Dimension];
        Bisect(points, order.AsSpan(..seen.Count), keys, direction);
        Bisect(points, order.AsSpan(seen.Count..), keys, direction);
        return (order, seen.Count);
    }

    private static void Bisect(Points points, Span<int> order, Span<float> keys, Span<float> direction)
    {
        if (order.Length <= Panel.Width)
        {
            return;
        }

        // Each round points from the centre of the lower half to that of the upper: a cheap way to the widest axis.
        keys = keys[..order.Length];
        int half = Panel.CountFor(order.Length) / 2 * Panel.Width;
        for (int round = 0; round < 3; round++)
        {
            direction.Clear();
            for (int at = 0; at < order.Length; at++)
            {
                TensorPrimitives.MultiplyAdd(points[order[at]], at < half ? -1f / half : 1f / (order.Length - half), direction, direction);
            }

            for (int at = 0; at < order.Length; at++)
            {
                keys[at] = TensorPrimitives.Dot(points[order[at]], direction);
            }

            keys.Sort(order);
        }

        Bisect(points, order[..half], keys, direction);
        Bisect(points, order[half..], keys, direction);
    }

    private sealed class SameCoordinates(Points points) : IEqualityComparer<int>
    {
        public bool Equals(int x, int y) => Bytes(x).SequenceEqual(Bytes(y));

        public int GetHashCode(int index) => points.Norms[index].GetHashCode();

        private ReadOnlySpan<byte> Bytes(int index) => MemoryMarshal.AsBytes(points[index]);
    }
}
