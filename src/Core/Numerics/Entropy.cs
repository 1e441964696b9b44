namespace StreamCal.Core.Numerics;

/// <summary>How unsure a model is, in nats.</summary>
internal static class Entropy
{
    /// <summary>Added to a probability before its logarithm is taken, which keeps that finite.</summary>
    public const double Floor = 1e-6;

    public static double Of(ReadOnlySpan<double> probabilities)
    {
        double entropy = 0;
        foreach (double probability in probabilities)
        {
            entropy -= probability * Math.Log(probability + Floor);
        }

        return entropy;
    }

    /// <summary>The mean over the events.</summary>
    public static double MeanOf(LabelMatrix probabilities) => -probabilities.MeanOf(probabilities.Log(Floor));
}
