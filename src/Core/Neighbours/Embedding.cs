using System.Numerics.Tensors;

namespace StreamCal.Core.Neighbours;

/// <summary>
/// The space in which neighbours are sought: standardised features, clipped, each scaled by the deviation of its class means.
/// Without that scale, noise in features that say nothing of the label would decide who is near.
/// </summary>
internal sealed class Embedding
{
    public const float Clip = 4;

    private readonly Reservoir reservoir;
    private readonly float[] relevance;

    public Embedding(Reservoir reservoir)
    {
        this.reservoir = reservoir;
        float[] point = new float[Dimension], sum = new float[Dimension];
        double[] variance = new double[Dimension];
        foreach (IGrouping<int, ReservoirRow> rows in reservoir.Rows.GroupBy(row => row.Label))
        {
            Array.Clear(sum);
            foreach (ReservoirRow row in rows)
            {
                reservoir.Standardiser.Apply(row.Features.Span, point);
                TensorPrimitives.Add(sum, point, sum);
            }

            for (int k = 0; k < Dimension; k++)
            {
                variance[k] += (double)sum[k] * sum[k] / reservoir.ClassCounts[rows.Key] / reservoir.Count;
            }
        }

        // Where no feature tells the classes apart, all count alike, so that drift can still be seen.
        bool informative = variance.Max() > 1e-8;
        relevance = [.. variance.Select(each => informative ? (float)Math.Sqrt(each) : 1)];
    }

    /// <summary>How far apart the class means of each feature lie.</summary>
    public double[] Relevance => Array.ConvertAll(relevance, scale => (double)scale);

    public int Dimension => reservoir.FeatureNames.Count;

    public void Apply(ReadOnlySpan<float> features, Span<float> point)
    {
        ApplyClipped(features, point);
        TensorPrimitives.Multiply(point, relevance, point);
    }

    /// <summary>The standardised features, clipped so that one wild value has little say.</summary>
    public void ApplyClipped(ReadOnlySpan<float> features, Span<float> point)
    {
        reservoir.Standardiser.Apply(features, point);
        TensorPrimitives.Clamp(point, -Clip, Clip, point);
    }
}
