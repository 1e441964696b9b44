namespace StreamCal.Core.Numerics;

/// <summary>A view of a matrix whose entry (row, k) lies at row × <see cref="RowStride"/> + k × <see cref="DepthStride"/>.</summary>
internal readonly ref struct Strided<T>(ReadOnlySpan<T> values, int rows, int rowStride, int depthStride = 1)
{
    public ReadOnlySpan<T> Values { get; } = values;

    public int Rows { get; } = rows;

    public int RowStride { get; } = rowStride;

    public int DepthStride { get; } = depthStride;
}
