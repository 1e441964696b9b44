using System.Numerics.Tensors;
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
    private const int FeaturesAtOnce = 32;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Block(Kernel kernel, int panel, int block, Span<double> values)
    {
        Span<double> rows = stackalloc double[FeaturesAtOnce * Panel.Width], rowNorms = stackalloc double[Panel.Width];
        Span<double> lanes = stackalloc double[FeaturesAtOnce * Panel.Width], laneNorms = stackalloc double[Panel.Width];
        values.Clear();
        for (int first = 0; first < points.Dimension; first += FeaturesAtOnce)
        {
            int depth = Math.Min(FeaturesAtOnce, points.Dimension - first);
            Gather(block, first, depth, rows, rowNorms);
            Gather(panel, first, depth, lanes, laneNorms);
            Panel.MultiplyAdd(new Strided<double>(rows, Panel.Width, 1, Panel.Width), lanes[..(depth * Panel.Width)], values);
        }

        for (int row = 0; row < Panel.Width; row++)
        {
            Span<double> line = values.Slice(row * Panel.Width, Panel.Width);
            for (int lane = 0; lane < line.Length; lane++)
            {
                line[lane] = block == panel && lane == row ? 0 : Math.Abs(rowNorms[row] + laneNorms[lane] - (2 * line[lane]));
            }
        }

        return kernel.Apply<double>(values, rowNorms, laneNorms, values);
    }

    /// <summary>Lays some features of a panel's points out one in each lane, and adds their squares to the norms.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(int panel, int first, int depth, Span<double> lanes, Span<double> norms)
    {
        for (int lane = 0; lane < Math.Min(Panel.Width, points.Count - (panel * Panel.Width)); lane++)
        {
            ReadOnlySpan<float> features = points[(panel * Panel.Width) + lane].Slice(first, depth);
            for (int k = 0; k < features.Length; k++)
            {
                lanes[(k * Panel.Width) + lane] = features[k];
            }
        }

        for (int k = 0; k < depth; k++)
        {
            Span<double> line = lanes.Slice(k * Panel.Width, Panel.Width);
            TensorPrimitives.MultiplyAdd(line, line, norms, norms);
        }
    }
}
