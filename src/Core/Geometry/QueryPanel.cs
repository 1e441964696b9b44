using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Geometry;

/// <summary>
/// Up to a panel's width of points, one in each lane, laid out for measuring distances. No lane's result depends on another.
/// </summary>
internal sealed class QueryPanel : IDisposable
{
    /// <summary>How many rows of distances to ask for at once, so that they stay in the first-level cache.</summary>
    public const int TileRows = 96;

    // Below this share of ‖a‖² + ‖b‖², the expanded square has lost too many digits.
    private const float Cancellation = 2e-3f;

    private readonly NativeBuffer<float> buffer;
    private readonly int dimension;

    /// <summary>Takes the points from <paramref name="first"/> up to <paramref name="end"/>, or as many as fit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public QueryPanel(int first, int end, int dimension, PointWriter write)
    {
        this.dimension = dimension;
        Count = Math.Min(Panel.Width, end - first);
        buffer = new(((dimension + 1) * Panel.Width) + dimension);
        Span<float> all = buffer.Span, point = all[^dimension..];
        all.Clear();
        for (int lane = 0; lane < Count; lane++)
        {
            write(first + lane, point);
            all[lane] = TensorPrimitives.SumOfSquares<float>(point);
            for (int k = 0; k < dimension; k++)
            {
                all[((k + 1) * Panel.Width) + lane] = -2 * point[k];
            }
        }
    }

    public int Count { get; }

    public ReadOnlySpan<float> Norms => buffer.Span[..Panel.Width];

    private ReadOnlySpan<float> MinusTwice => buffer.Span.Slice(Panel.Width, dimension * Panel.Width);

    /// <summary>
    /// Fills each row of <paramref name="tile"/> with the squared distances to one point, starting at <paramref name="first"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SquaredDistances(Points points, int first, Span<float> tile)
    {
        int rows = tile.Length / Panel.Width;
        tile.Clear();
        Panel.MultiplyAdd(new Strided<float>(points.From(first), rows, dimension), MinusTwice, tile);
        ReadOnlySpan<Vector<float>> norms = Norms.AsVectors();
        Span<Vector<float>> distances = tile.AsVectors();
        for (int row = 0, at = 0; row < rows; row++)
        {
            var norm = new Vector<float>(points.Norms[first + row]);
            for (int part = 0; part < norms.Length; part++, at++)
            {
                Vector<float> both = norm + norms[part], distance = distances[at] + both;
                Vector<int> doubtful = Vector.LessThan(distance, both * Cancellation);
                distances[at] = doubtful == Vector<int>.Zero
                    ? distance
                    : Vector.ConditionalSelect(doubtful, Direct(points[first + row], part), distance);
            }
        }
    }

    public void Dispose() => buffer.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<float> Direct(ReadOnlySpan<float> point, int part)
    {
        ReadOnlySpan<Vector<float>> queries = MinusTwice.AsVectors();
        Vector<float> sum = default;
        for (int k = 0; k < point.Length; k++)
        {
            Vector<float> difference = new Vector<float>(point[k]) + (queries[(k * (Panel.Width / Vector<float>.Count)) + part] * 0.5f);
            sum += difference * difference;
        }

        return sum;
    }
}
