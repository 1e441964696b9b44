using System.Numerics;
using System.Runtime.CompilerServices;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Weighting.Kernels;

/// <summary>
/// Σ_y u_yᵀ(K + 1e-8·I)⁻¹u_y over the first rows of a window, as ‖L⁻¹u‖² for the Cholesky factor L. The factor grows one panel of rows
/// at a time and the sum only grows with it, so a kernel can be dropped the moment that it passes the best so far.
/// </summary>
internal sealed class InterpolationNorm<T>(IKernelBlocks<T> source, float[] marks, int stride, int maxRows, ParallelLoop loop) : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double Ridge = 1e-8;

    // Substitution takes this many rows through one product, since a product of one row would wait on its own results.
    private const int RowsAtOnce = 4;

    private readonly NativeBuffer<T> factor = new(PairDistances.BlocksBefore(Panel.CountFor(maxRows)) * Panel.BlockSize);
    private readonly bool[] used = new bool[PairDistances.BlocksBefore(Panel.CountFor(maxRows))];
    private readonly T[] solved = new T[marks.Length];
    private volatile int finishedPanels;
    private volatile bool stopped;
    private double sum;

    // Below this pivot, single precision has too few digits left to judge a kernel.
    private static double MinPivot => typeof(T) == typeof(float) ? 1e-3 : 0;

    /// <summary>
    /// The norm; or some value above <paramref name="ceiling"/> if it is; or NaN if the factor broke down in this precision.
    /// </summary>
    public double Of(Kernel kernel, int rows, double ceiling)
    {
        finishedPanels = 0;
        stopped = false;
        sum = 0;
        loop.For(Panel.CountFor(rows), panel => AddPanel(kernel, panel, Math.Min(Panel.Width, rows - (panel * Panel.Width)), ceiling));
        return sum;
    }

    public void Dispose() => factor.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Scale(Span<T> values, T by)
    {
        Vector<T> any = default;
        foreach (ref Vector<T> part in values.AsVectors())
        {
            part = Vectors.Flush(part * by);
            any |= part;
        }

        return any != Vector<T>.Zero;
    }

    private Span<T> Blocks(int panel, int first, int count = 1) =>
        factor.Span.Slice((PairDistances.BlocksBefore(panel) + first) * Panel.BlockSize, count * Panel.BlockSize);

    private Span<bool> Used(int panel, int blocks) => used.AsSpan(PairDistances.BlocksBefore(panel), blocks);

    // Panels overlap like a wave: block b of a panel needs only panel b to be finished.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPanel(Kernel kernel, int panel, int lanes, double ceiling)
    {
        for (int block = 0; block < panel; block++)
        {
            if (!WaitFor(block))
            {
                return;
            }

            Used(panel, panel)[block] = Residual(kernel, panel, block) && Eliminate(panel, block, Panel.Width);
        }

        Residual(kernel, panel, panel);
        sum += Eliminate(panel, panel, lanes) ? SolveMarks(panel, lanes) : double.NaN;
        if (sum <= ceiling)
        {
            finishedPanels = panel + 1;
        }
        else
        {
            stopped = true;
        }
    }

    private bool WaitFor(int panel)
    {
        for (SpinWait spin = default; finishedPanels <= panel && !stopped && !loop.IsStopping;)
        {
            spin.SpinOnce(sleep1Threshold: -1);
        }

        return finishedPanels > panel && !stopped;
    }

    /// <summary>Sets the block to L·Lᵀ − K over the earlier blocks. Returns false if that is zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Residual(Kernel kernel, int panel, int block)
    {
        Span<T> values = Blocks(panel, block);
        bool any = source.Block(kernel, panel, block, values) && Scale(values, -T.One);
        foreach ((int first, int count) in new Runs(Used(panel, block), Used(block, block)))
        {
            var transposed = new Strided<T>(Blocks(block, first, count), Panel.Width, 1, Panel.Width);
            Panel.MultiplyAdd(transposed, Blocks(panel, first, count), values);
            any = true;
        }

        return any;
    }

    /// <summary>Turns a residual into its block of L. Returns false if that is zero or, on the diagonal, if a pivot is too small.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Eliminate(int panel, int block, int rows)
    {
        Span<T> values = Blocks(panel, block), diagonal = Blocks(block, block);
        bool any = false;
        for (int row = 0; row < rows; row++)
        {
            Span<T> line = values.Slice(row * Panel.Width, Panel.Width);
            int first = row - (row % RowsAtOnce), start = row * Panel.Width;
            if (row == first)
            {
                Panel.MultiplyAdd(new Strided<T>(diagonal[row..], RowsAtOnce, 1, Panel.Width), values[..start], values[start..]);
            }

            for (int earlier = first * Panel.Width; earlier < start; earlier += Panel.Width)
            {
                Vectors.AddScaled(line, diagonal[earlier + row], values[earlier..]);
            }

            T root = diagonal[start + row];
            if (block == panel)
            {
                double pivot = Ridge - double.CreateTruncating(line[row]);
                if (!(pivot > MinPivot))
                {
                    return false;
                }

                root = T.CreateTruncating(Math.Sqrt(pivot));
                line[..row].Clear();
                line[row] = T.CreateTruncating(-pivot);
            }

            any |= Scale(line, -T.One / root);
        }

        return any;
    }

    /// <summary>Extends L⁻¹u by this panel's rows, and returns the sum of their squares.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SolveMarks(int panel, int lanes)
    {
        int start = panel * Panel.Width, classes = marks.Length / stride;
        for (int label = 0; label < classes; label++)
        {
            solved.AsSpan((label * stride) + start, Panel.Width).Clear();
        }

        foreach ((int first, int count) in new Runs(Used(panel, panel), Used(panel, panel)))
        {
            var earlier = new Strided<T>(solved.AsSpan(first * Panel.Width), classes, stride);
            Panel.MultiplyAdd(earlier, Blocks(panel, first, count), solved.AsSpan(start), stride);
        }

        ReadOnlySpan<T> diagonal = Blocks(panel, panel);
        double squares = 0;
        for (int row = 0; row < lanes; row++)
        {
            ReadOnlySpan<T> column = diagonal.Slice(row * Panel.Width, Panel.Width);
            for (int at = start; at < marks.Length; at += stride)
            {
                T value = (T.CreateTruncating(marks[at + row]) - solved[at + row]) / column[row];
                value = T.Abs(value) > T.CreateTruncating(1e-15) ? value : T.Zero;
                Vectors.AddScaled(solved.AsSpan(at), value, column);
                solved[at + row] = value;
                squares += double.CreateTruncating(value * value);
            }
        }

        return squares;
    }
}
