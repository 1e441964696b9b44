using System.Numerics.Tensors;
using StreamCal.Core.Reservoirs;

namespace StreamCal.Core.Neighbours;

/// <summary>
/// The space in which neighbours are sought: standardised features, clipped, each scaled by the deviation of its class means.
/// Without that scale, noise in features that say nothing of the label would decide who is near.
/// It does not use <see cref="RobustScale"/>, since a feature's far tail may be just what marks a class.
/// </summary>
internal sealed class Embedding
{
    // One wild value of an event then has little say.
    private const float Clip = 4;

    // A feature that one row alone has, such as a category seen once, would make that row look further out than any event can be.
    private const double MaxShareOfOneRow = 0.9;

    private readonly Standardiser standardiser;
    private readonly float[] relevance;

    public Embedding(Reservoir reservoir)
    {
        standardiser = reservoir.Standardiser;
        double[] variances = VariancesOfClassMeans(reservoir);

        // Where no feature tells the classes apart, all count alike, so that drift can still be seen.
        bool informative = variances.Max() > 1e-8;
        relevance = Array.ConvertAll(variances, variance => informative ? (float)Math.Sqrt(variance) : 1);
    }

    /// <summary>How far apart the class means of each feature lie.</summary>
    public double[] Relevance => Array.ConvertAll(relevance, each => (double)each);

    public int Dimension => relevance.Length;

    public void Apply(ReadOnlySpan<float> features, Span<float> point)
    {
        standardiser.Apply(features, point);
        TensorPrimitives.Clamp(point, -Clip, Clip, point);
        TensorPrimitives.Multiply(point, relevance, point);
    }

    private static double[] VariancesOfClassMeans(Reservoir reservoir)
    {
        int dimension = reservoir.FeatureNames.Count;
        float[] point = new float[dimension], sums = new float[dimension];
        bool[] isOneRow = new bool[dimension];
        double[] variances = new double[dimension];
        foreach (IGrouping<int, ReservoirRow> rows in reservoir.Rows.GroupBy(row => row.Label))
        {
            Array.Clear(sums);
            foreach (ReservoirRow row in rows)
            {
                reservoir.Standardiser.Apply(row.Features.Span, point);
                for (int k = 0; k < dimension; k++)
                {
                    sums[k] += point[k];
                    isOneRow[k] |= point[k] * point[k] > MaxShareOfOneRow * reservoir.Count;
                }
            }

            for (int k = 0; k < dimension; k++)
            {
                variances[k] += (double)sums[k] * sums[k] / reservoir.ClassCounts[rows.Key] / reservoir.Count;
            }
        }

        for (int k = 0; k < dimension; k++)
        {
            variances[k] = isOneRow[k] ? 0 : variances[k];
        }

        return variances;
    }
}
