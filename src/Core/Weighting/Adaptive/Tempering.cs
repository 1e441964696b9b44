using StreamCal.Core.Neighbours;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Weighting.Adaptive;

/// <summary>
/// Notices a model that is more or less confident than the reservoir's, and finds the power of its probabilities that undoes this.
/// Easier or harder traffic moves the entropy of the events' neighbours as well, and another model does not.
/// </summary>
internal sealed class Tempering
{
    // A deployed model differs from the folds that made the reservoir's probabilities by a power of up to about 1.15.
    private const double MinPower = 1.2;

    private const double MaxPower = 8, StandardErrors = 2;
    private const int Bisections = 10;

    private readonly int rows;
    private readonly double usualEntropy, entropyDeviation, usualNeighbourEntropy, neighbourDeviation;

    // How far the neighbours' entropy follows, when events are picked by their own.
    private readonly double slope;

    public Tempering(ReservoirRow[] reservoir, Neighbourhood[] neighbourhoods)
    {
        rows = reservoir.Length;
        double[] entropies = Array.ConvertAll(reservoir, row => Entropy.Of(row.Probabilities.Span));
        usualEntropy = entropies.Average();
        usualNeighbourEntropy = MeanEntropy(neighbourhoods.AsSpan(0, rows));
        double variance = 0, neighbourVariance = 0, covariance = 0;
        for (int row = 0; row < rows; row++)
        {
            double own = entropies[row] - usualEntropy, near = neighbourhoods[row].Entropy - usualNeighbourEntropy;
            variance += own * own / rows;
            neighbourVariance += near * near / rows;
            covariance += own * near / rows;
        }

        entropyDeviation = Math.Sqrt(variance);
        neighbourDeviation = Math.Sqrt(neighbourVariance);
        slope = variance > 0 ? covariance / variance : 0;
    }

    /// <summary>The power that gives these events the entropy that their neighbours predict; 1 unless the model clearly changed.</summary>
    public double PowerFor(LabelMatrix probabilities, ReadOnlySpan<Neighbourhood> neighbourhoods)
    {
        if (slope <= 0)
        {
            // Neighbours that say nothing of confidence cannot tell another model from other traffic.
            return 1;
        }

        // Traffic from another region moves both entropies alike. Traffic picked by confidence moves the events' own further.
        double shift = MeanEntropy(neighbourhoods) - usualNeighbourEntropy;
        double noise = StandardErrors * Math.Sqrt((1.0 / neighbourhoods.Length) + (1.0 / rows));
        double least = usualEntropy + Math.Min(shift, (shift - (noise * neighbourDeviation)) / slope) - (noise * entropyDeviation);
        double greatest = usualEntropy + Math.Max(shift, (shift + (noise * neighbourDeviation)) / slope) + (noise * entropyDeviation);
        double seen = Entropy.MeanOf(probabilities);
        bool tooSure = seen < least && EntropyAt(probabilities, 1 / MinPower) < least;
        bool tooUnsure = seen > greatest && EntropyAt(probabilities, MinPower) > greatest;
        return tooSure || tooUnsure ? PowerWithEntropy(probabilities, usualEntropy + shift) : 1;
    }

    private static double MeanEntropy(ReadOnlySpan<Neighbourhood> neighbourhoods)
    {
        double total = 0;
        foreach (Neighbourhood neighbourhood in neighbourhoods)
        {
            total += neighbourhood.Entropy;
        }

        return total / neighbourhoods.Length;
    }

    private static double EntropyAt(LabelMatrix probabilities, double power) => Entropy.MeanOf(probabilities.Temper(power));

    private static double PowerWithEntropy(LabelMatrix probabilities, double target)
    {
        double low = 1 / MaxPower, high = MaxPower;
        for (int step = 0; step < Bisections; step++)
        {
            double middle = Math.Sqrt(low * high);
            if (EntropyAt(probabilities, middle) > target)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return Math.Sqrt(low * high);
    }
}
