using System.Numerics;
using System.Runtime.CompilerServices;
using StreamCal.Core.Geometry;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Weighting.Kernels;

/// <summary>
/// Kernel values from distances in double precision, measured when asked for. Single-precision distances are off by more than
/// the search's ridge, which makes a nearly singular matrix indefinite.
/// </summary>
internal sealed class PreciseBlocks(Points points) : IKernelBlocks<double>
{
    // Each is a row of squared norms, then a row for each feature. Most searches need only the first few.
    private readonly double[]?[] panels = new double[Panel.CountFor(points.Count)][];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Block(Kernel kernel, int panel, int block, Span<double> values)
    {
        panels[block] ??= Widen(block);
        panels[panel] ??= Widen(panel);
        ReadOnlySpan<double> rows = panels[block], lanes = panels[panel];
        values.Clear();
        Panel.MultiplyAdd(new Strided<double>(rows[Panel.Width..], Panel.Width, 1, Panel.Width), lanes[Panel.Width..], values);
        ReadOnlySpan<Vector<double>> norms = lanes[..Panel.Width].AsVectors();
        for (int row = 0; row < Panel.Width; row++)
        {
            Span<Vector<double>> line = values.Slice(row * Panel.Width, Panel.Width).AsVectors();
            for (int part = 0; part < line.Length; part++)
            {
                line[part] = Vector.Abs(new Vector<double>(rows[row]) + norms[part] - (2 * line[part]));
            }

            if (block == panel)
            {
                values[(row * Panel.Width) + row] = 0;
            }
        }

        return kernel.Apply(values, rows, lanes[..Panel.Width], values);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Widen(int panel)
    {
        double[] lanes = new double[(1 + points.Dimension) * Panel.Width];
        for (int lane = 0; lane < Math.Min(Panel.Width, points.Count - (panel * Panel.Width)); lane++)
        {
            ReadOnlySpan<float> point = points[(panel * Panel.Width) + lane];
            for (int k = 0; k < point.Length; k++)
            {
                lanes[((1 + k) * Panel.Width) + lane] = point[k];
                lanes[lane] += (double)point[k] * point[k];
            }
        }

        return lanes;
    }
}
