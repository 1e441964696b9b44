using System.Numerics.Tensors;
using StreamCal.Core.Reservoirs;

namespace StreamCal.Core.Neighbours;

/// <summary>
/// The space in which neighbours are sought: robustly standardised features, clipped, each scaled by the deviation of its class means.
/// Without that scale, noise in features that say nothing of the label would decide who is near.
/// </summary>
internal sealed class Embedding
{
    // More than one clipped value gives. A category that one row alone has would make that row look further out than any event can be.
    private const double MinSumOfSquares = 1.5 * RobustScale.Clip * RobustScale.Clip;

    private readonly RobustScale scale;
    private readonly float[] relevance;

    public Embedding(Reservoir reservoir)
    {
        scale = RobustScale.Of(reservoir);
        double[] shares = SharesBetweenClasses(reservoir, scale);

        // Where no feature tells the classes apart, all count alike, so that drift can still be seen.
        bool informative = shares.Max() > 1e-8;
        relevance = Array.ConvertAll(shares, share => informative ? (float)Math.Sqrt(share) : 1);
    }

    /// <summary>How far apart the class means of each feature lie.</summary>
    public double[] Relevance => Array.ConvertAll(relevance, each => (double)each);

    public int Dimension => relevance.Length;

    public void Apply(ReadOnlySpan<float> features, Span<float> point)
    {
        scale.Apply(features, point);
        TensorPrimitives.Multiply(point, relevance, point);
    }

    /// <summary>For each feature, the share of its variance that lies between the class means.</summary>
    private static double[] SharesBetweenClasses(Reservoir reservoir, RobustScale scale)
    {
        int dimension = reservoir.FeatureNames.Count;
        float[] point = new float[dimension], classSums = new float[dimension], squares = new float[dimension];
        double[] sums = new double[dimension], between = new double[dimension];
        foreach (IGrouping<int, ReservoirRow> rows in reservoir.Rows.GroupBy(row => row.Label))
        {
            Array.Clear(classSums);
            foreach (ReservoirRow row in rows)
            {
                scale.Apply(row.Features.Span, point);
                TensorPrimitives.Add(classSums, point, classSums);
                TensorPrimitives.Multiply(point, point, point);
                TensorPrimitives.Add(squares, point, squares);
            }

            for (int k = 0; k < dimension; k++)
            {
                sums[k] += classSums[k];
                between[k] += (double)classSums[k] * classSums[k] / reservoir.ClassCounts[rows.Key];
            }
        }

        double[] shares = new double[dimension];
        for (int k = 0; k < dimension; k++)
        {
            double ofMean = sums[k] * sums[k] / reservoir.Count, total = squares[k] - ofMean;
            shares[k] = total > MinSumOfSquares ? Math.Max(between[k] - ofMean, 0) / total : 0;
        }

        return shares;
    }
}
