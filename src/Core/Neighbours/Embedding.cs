using System.Numerics.Tensors;
using StreamCal.Core.Reservoirs;

namespace StreamCal.Core.Neighbours;

/// <summary>
/// The space in which neighbours are sought: robustly standardised features, clipped, each scaled by the deviation of its class means.
/// Without that scale, noise in features that say nothing of the label would decide who is near.
/// </summary>
internal sealed class Embedding
{
    private readonly RobustScale scale;
    private readonly float[] relevance;

    public Embedding(Reservoir reservoir)
    {
        scale = RobustScale.Of(reservoir);
        double[] variances = VariancesOfClassMeans(reservoir, scale);

        // Where no feature tells the classes apart, all count alike, so that drift can still be seen.
        bool informative = variances.Max() > 1e-8;
        relevance = Array.ConvertAll(variances, variance => informative ? (float)Math.Sqrt(variance) : 1);
    }

    /// <summary>How far apart the class means of each feature lie.</summary>
    public double[] Relevance => Array.ConvertAll(relevance, each => (double)each);

    public int Dimension => relevance.Length;

    public void Apply(ReadOnlySpan<float> features, Span<float> point)
    {
        scale.Apply(features, point);
        TensorPrimitives.Multiply(point, relevance, point);
    }

    // Clipped values keep a category that few rows have from looking relevant, which would make those rows look far out.
    private static double[] VariancesOfClassMeans(Reservoir reservoir, RobustScale scale)
    {
        int dimension = reservoir.FeatureNames.Count;
        float[] point = new float[dimension], sum = new float[dimension];
        double[] means = new double[dimension], variances = new double[dimension];
        foreach (IGrouping<int, ReservoirRow> rows in reservoir.Rows.GroupBy(row => row.Label))
        {
            Array.Clear(sum);
            foreach (ReservoirRow row in rows)
            {
                scale.Apply(row.Features.Span, point);
                TensorPrimitives.Add(sum, point, sum);
            }

            for (int k = 0; k < dimension; k++)
            {
                means[k] += (double)sum[k] / reservoir.Count;
                variances[k] += (double)sum[k] * sum[k] / reservoir.ClassCounts[rows.Key] / reservoir.Count;
            }
        }

        for (int k = 0; k < dimension; k++)
        {
            variances[k] = Math.Max(variances[k] - (means[k] * means[k]), 0);
        }

        return variances;
    }
}
