using System.Runtime.CompilerServices;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Weighting.Kernels;

/// <summary>The n×n matrix K, which serves all classes. Products skip its blocks of zeros. Its padding is zero.</summary>
internal sealed class KernelMatrix : IDisposable
{
    private readonly NativeBuffer<float> blocks;
    private readonly bool[] used;
    private readonly int panels, stride;
    private readonly ParallelLoop loop;
    private readonly Action<int> multiplyPanel;
    private float[] factor = [], product = [];

    public KernelMatrix(PairDistances distances, Kernel kernel, ParallelLoop loop)
    {
        this.loop = loop;
        panels = distances.Panels;
        stride = panels * Panel.Width;
        used = new bool[panels * panels];
        multiplyPanel = MultiplyPanel;
        RowSums = new float[stride];
        blocks = new(stride * stride);
        try
        {
            loop.For(panels, item => Fill(distances, kernel, panels - 1 - item));
            Multiply([.. Enumerable.Repeat(1f, stride)], RowSums);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Their diagonal matrix dominates K, so their inverses are safe gradient steps.</summary>
    public float[] RowSums { get; }

    /// <summary>result = K · columns, for matrices in the <see cref="SolverLayout"/>. Allocates nothing.</summary>
    public void Multiply(float[] columns, float[] result)
    {
        factor = columns;
        product = result;
        Array.Clear(result);
        loop.For(panels, multiplyPanel);
    }

    public void Dispose() => blocks.Dispose();

    private Span<float> Blocks(int panel, int first, int count = 1) =>
        blocks.Span.Slice(((panel * panels) + first) * Panel.BlockSize, count * Panel.BlockSize);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(PairDistances distances, Kernel kernel, int panel)
    {
        int lanes = Math.Min(Panel.Width, distances.Count - (panel * Panel.Width));
        Span<float> values = stackalloc float[Panel.BlockSize];
        for (int block = 0; block <= panel; block++)
        {
            // Blocks of zeros are never written, so their pages are never touched.
            if (!distances.Block(kernel, panel, block, values))
            {
                continue;
            }

            used[(panel * panels) + block] = used[(block * panels) + panel] = true;
            for (int row = 0; lanes < Panel.Width && row < Panel.Width; row++)
            {
                values.Slice(row * Panel.Width, Panel.Width)[(block == panel && row >= lanes ? 0 : lanes)..].Clear();
            }

            values.CopyTo(Blocks(panel, block));
            Span<float> mirror = Blocks(block, panel);
            for (int row = 0; block < panel && row < Panel.Width; row++)
            {
                for (int lane = 0; lane < Panel.Width; lane++)
                {
                    mirror[(row * Panel.Width) + lane] = values[(lane * Panel.Width) + row];
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MultiplyPanel(int panel)
    {
        ReadOnlySpan<bool> inPanel = used.AsSpan(panel * panels, panels);
        foreach ((int first, int count) in new Runs(inPanel, inPanel))
        {
            var columns = new Strided<float>(factor.AsSpan(first * Panel.Width), factor.Length / stride, stride);
            Panel.MultiplyAdd(columns, Blocks(panel, first, count), product.AsSpan(panel * Panel.Width), stride);
        }
    }
}
