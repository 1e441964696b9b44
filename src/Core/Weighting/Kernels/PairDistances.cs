using StreamCal.Core.Geometry;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Weighting.Kernels;

/// <summary>The squared distances between a window's events. Panel p holds its columns' distances to the rows of blocks 0 to p.</summary>
internal sealed class PairDistances : IKernelBlocks<float>, IDisposable
{
    private readonly NativeBuffer<float> triangle;
    private readonly float[] norms;

    public PairDistances(Points points, ParallelLoop loop)
    {
        Points = points;
        Panels = Panel.CountFor(Count);
        norms = [.. points.Norms, .. new float[(Panels * Panel.Width) - Count]];
        triangle = new(BlocksBefore(Panels) * Panel.BlockSize);
        try
        {
            // The longest panels go first, so that the cores end together.
            loop.For(Panels, item => Measure(points, Panels - 1 - item));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public Points Points { get; }

    public int Count => Points.Count;

    public int Panels { get; }

    /// <summary>Where a panel starts in a lower triangle of blocks.</summary>
    public static int BlocksBefore(int panel) => panel * (panel + 1) / 2;

    public bool Block(Kernel kernel, int panel, int block, Span<float> values) => kernel.Apply(
        triangle.Span.Slice((BlocksBefore(panel) + block) * Panel.BlockSize, Panel.BlockSize),
        norms.AsSpan(block * Panel.Width, Panel.Width),
        norms.AsSpan(panel * Panel.Width, Panel.Width),
        values);

    public void Dispose() => triangle.Dispose();

    private void Measure(Points points, int panel)
    {
        using var queries = new QueryPanel(panel * Panel.Width, Count, points.Dimension, points.CopyTo);
        Span<float> distances = triangle.Span.Slice(BlocksBefore(panel) * Panel.BlockSize, (panel + 1) * Panel.BlockSize);
        int rows = (panel * Panel.Width) + queries.Count;
        distances[(rows * Panel.Width)..].Clear();
        for (int first = 0; first < rows; first += QueryPanel.TileRows)
        {
            int count = Math.Min(QueryPanel.TileRows, rows - first);
            queries.SquaredDistances(points, first, distances.Slice(first * Panel.Width, count * Panel.Width));
        }
    }
}
