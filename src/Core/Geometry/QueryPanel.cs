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

    /// <summary>How many vectors make a row of the panel.</summary>
    private static int Parts => Panel.Width / Vector<float>.Count;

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
        for (int part = 0; part < Parts; part++)
        {
            if (AddNorms(points.Norms.AsSpan(first, rows), part, tile.AsVectors()))
            {
                Remeasure(points, first, part, tile.AsVectors());
            }
        }
    }

    public void Dispose() => buffer.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> Doubtful(Vector<float> distance, Vector<float> bothNorms) =>
        Vector.LessThan(distance, bothNorms * Cancellation);

    /// <summary>Completes one vector of each row, and says if any is doubtful. A call in this loop would spill its registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool AddNorms(ReadOnlySpan<float> rowNorms, int part, Span<Vector<float>> tile)
    {
        Vector<float> norms = Norms.AsVectors()[part];
        Vector<int> doubtful = default;
        for (int row = 0; row < rowNorms.Length; row++)
        {
            Vector<float> both = new Vector<float>(rowNorms[row]) + norms;
            ref Vector<float> distance = ref tile[(row * Parts) + part];
            distance += both;
            doubtful |= Doubtful(distance, both);
        }

        return doubtful != Vector<int>.Zero;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Remeasure(Points points, int first, int part, Span<Vector<float>> tile)
    {
        Vector<float> norms = Norms.AsVectors()[part];
        for (int row = first, at = part; at < tile.Length; row++, at += Parts)
        {
            Vector<int> doubtful = Doubtful(tile[at], new Vector<float>(points.Norms[row]) + norms);
            if (doubtful != Vector<int>.Zero)
            {
                tile[at] = Vector.ConditionalSelect(doubtful, Direct(points[row], part), tile[at]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<float> Direct(ReadOnlySpan<float> point, int part)
    {
        ReadOnlySpan<Vector<float>> queries = MinusTwice.AsVectors();
        Vector<float> sum = default;
        for (int k = 0; k < point.Length; k++)
        {
            Vector<float> difference = new Vector<float>(point[k]) + (queries[(k * Parts) + part] * 0.5f);
            sum += difference * difference;
        }

        return sum;
    }
}
