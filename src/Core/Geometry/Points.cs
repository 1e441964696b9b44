using System.Numerics.Tensors;

namespace StreamCal.Core.Geometry;

/// <summary>Writes the coordinates of one point.</summary>
internal delegate void PointWriter(int index, Span<float> coordinates);

/// <summary>Points row by row, with their squared norms.</summary>
internal sealed class Points
{
    private readonly float[] values;

    /// <summary>Keeps the coordinates in <paramref name="storage"/>, if that is given.</summary>
    public Points(int count, int dimension, PointWriter write, float[]? storage = null)
    {
        Dimension = dimension;
        values = storage ?? GC.AllocateUninitializedArray<float>(count * dimension);
        Norms = new float[count];
        for (int index = 0; index < count; index++)
        {
            Span<float> point = values.AsSpan(index * dimension, dimension);
            write(index, point);
            Norms[index] = TensorPrimitives.SumOfSquares<float>(point);
        }
    }

    public int Count => Norms.Length;

    public int Dimension { get; }

    public float[] Norms { get; }

    public ReadOnlySpan<float> this[int index] => values.AsSpan(index * Dimension, Dimension);

    /// <summary>The coordinates of this point and all later ones.</summary>
    public ReadOnlySpan<float> From(int index) => values.AsSpan(index * Dimension);

    public void CopyTo(int index, Span<float> coordinates) => this[index].CopyTo(coordinates);
}
