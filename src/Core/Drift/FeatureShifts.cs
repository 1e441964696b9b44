using System.Numerics.Tensors;
using StreamCal.Contracts;
using StreamCal.Core.Neighbours;
using StreamCal.Core.Windows;

namespace StreamCal.Core.Drift;

/// <summary>Names the features whose mean has moved most. Values are clipped first, so that one wild event cannot top the list.</summary>
internal sealed class FeatureShifts(Reservoir reservoir, Embedding embedding)
{
    private const int Named = 5;

    private readonly double[] usual = Means(embedding, [.. reservoir.Rows.Select(row => row.Features)]);

    public FeatureShift[] Largest(Window window)
    {
        double[] means = Means(embedding, [.. window.Events.Select(item => item.Features)]);
        return
        [
            .. Enumerable.Range(0, means.Length)
                .OrderByDescending(k => Math.Abs(means[k] - usual[k]))
                .Take(Named)
                .Select(k => new FeatureShift { Name = reservoir.FeatureNames[k], Shift = Math.Round(means[k] - usual[k], 4) + 0.0 }),
        ];
    }

    private static double[] Means(Embedding embedding, ReadOnlyMemory<float>[] rows)
    {
        float[] point = new float[embedding.Dimension];
        double[] widened = new double[point.Length], means = new double[point.Length];
        foreach (ReadOnlyMemory<float> row in rows)
        {
            embedding.ApplyClipped(row.Span, point);
            TensorPrimitives.ConvertTruncating<float, double>(point, widened);
            TensorPrimitives.MultiplyAdd(widened, 1.0 / rows.Length, means, means);
        }

        return means;
    }
}
