using StreamCal.Core.Numerics;

namespace StreamCal.Core.Weighting.Kernels;

/// <summary>
/// How the solver stores a <see cref="LabelMatrix"/>: in single precision, with events in spatial order,
/// and each class's column padded with zeros to whole panels.
/// </summary>
internal sealed class SolverLayout(int[] order, int classes)
{
    public int Events => order.Length;

    public int Classes { get; } = classes;

    public int Stride { get; } = Panel.CountFor(order.Length) * Panel.Width;

    public float[] NewMatrix() => new float[Stride * Classes];

    public float[] Pack(LabelMatrix matrix)
    {
        float[] packed = NewMatrix();
        for (int label = 0; label < Classes; label++)
        {
            Span<double> column = matrix.Column(label);
            for (int place = 0; place < order.Length; place++)
            {
                packed[(label * Stride) + place] = (float)column[order[place]];
            }
        }

        return packed;
    }

    public LabelMatrix Unpack(float[] packed)
    {
        var matrix = new LabelMatrix(Events, Classes);
        for (int label = 0; label < Classes; label++)
        {
            Span<double> column = matrix.Column(label);
            for (int place = 0; place < order.Length; place++)
            {
                column[order[place]] = packed[(label * Stride) + place];
            }
        }

        return matrix;
    }
}
