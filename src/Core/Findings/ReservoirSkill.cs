using System.Numerics.Tensors;

namespace StreamCal.Core.Findings;

/// <summary>
/// What a reservoir's probabilities say about its labels. It asks only whether a class's probability is higher on that class's rows,
/// so a model that is badly calibrated, or was trained with class weights, still has skill.
/// </summary>
internal sealed class ReservoirSkill
{
    private const int MinRows = 10;

    // A probability that is this much higher on another class's rows, and twice as high, belongs to that class.
    private const double MinMisplacedGap = 0.3;

    public ReservoirSkill(Reservoir reservoir)
    {
        int[] counts = reservoir.KeptCounts;
        double[][] sums = Array.ConvertAll(counts, _ => new double[counts.Length]);
        double[] squares = new double[counts.Length];
        foreach (ReservoirRow row in reservoir.Rows.Concat(reservoir.RareRows))
        {
            TensorPrimitives.Add(sums[row.Label], row.Probabilities.Span, sums[row.Label]);
            TensorPrimitives.MultiplyAdd(row.Probabilities.Span, row.Probabilities.Span, squares, squares);
        }

        (Separation, StandardError) = MeanSeparation(counts, sums, squares);
        Misplaced = FindMisplaced(counts, sums);
    }

    /// <summary>How much higher a class's probability is on its own rows than on the rest, in standard deviations.</summary>
    public double Separation { get; }

    public double StandardError { get; }

    /// <summary>A class whose probability is high on the rows of another, and low on its own. Null if there is none.</summary>
    public (int Column, int Label)? Misplaced { get; }

    private static (double Mean, double StandardError) MeanSeparation(int[] counts, double[][] sums, double[] squares)
    {
        double rows = counts.Sum();
        double totalWeight = 0;
        double weightedSum = 0;
        double variance = 0;
        for (int label = 0; label < counts.Length; label++)
        {
            // This is the inverse of the variance of the class's separation.
            double weight = counts[label] * (rows - counts[label]) / rows;
            double mean = sums.Sum(ofClass => ofClass[label]) / rows;
            double spread = (squares[label] / rows) - (mean * mean);
            totalWeight += weight;
            if (spread > 1e-10 * mean * mean)
            {
                weightedSum += (sums[label][label] - (counts[label] * mean)) / Math.Sqrt(spread);
                variance += weight;
            }
        }

        // Probabilities sum to 1, so the classes are not independent. At worst, with two of them, that doubles the variance.
        return totalWeight > 0 ? (weightedSum / totalWeight, Math.Sqrt(2 * variance) / totalWeight) : (0, double.PositiveInfinity);
    }

    private static (int Column, int Label)? FindMisplaced(int[] counts, double[][] sums)
    {
        int[] classes = [.. Enumerable.Range(0, counts.Length).Where(label => counts[label] >= MinRows)];
        foreach (int column in classes)
        {
            int label = classes.MaxBy(each => Mean(each, column));
            double own = Mean(column, column);
            if (Mean(label, column) > Math.Max(own + MinMisplacedGap, 2 * own) && Mean(label, column) > Mean(label, label))
            {
                return (column, label);
            }
        }

        return null;

        double Mean(int label, int column) => sums[label][column] / counts[label];
    }
}
