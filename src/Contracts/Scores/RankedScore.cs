namespace StreamCal.Contracts;

/// <summary>A score that depends on where a label stands among the others.</summary>
internal abstract class RankedScore(string name, ScoreParameters parameters) : Score(name, parameters)
{
    private const int MaxOnStack = 256;

    private protected sealed override void Fill(ReadOnlySpan<double> probabilities, double draw, Span<double> scores)
    {
        int count = probabilities.Length;
        Span<int> labels = count <= MaxOnStack ? stackalloc int[count] : new int[count];
        Span<double> ascending = count <= MaxOnStack ? stackalloc double[count] : new double[count];
        probabilities.CopyTo(ascending);
        for (int label = 0; label < count; label++)
        {
            labels[label] = label;
        }

        ascending.Sort(labels);
        double mass = 0;
        double score = 0;
        for (int at = count - 1; at >= 0; at--)
        {
            bool tied = at < count - 1 && ascending[at] == ascending[at + 1];
            score = tied ? score : Of(new Standing(ascending[at], count - at, mass, ascending[^1]), draw);
            scores[labels[at]] = score;
            mass += ascending[at];
        }
    }

    protected abstract double Of(Standing label, double draw);

    /// <summary>Rank starts at 1. It and the mass above count only labels that are strictly more likely.</summary>
    protected readonly record struct Standing(double Probability, int Rank, double MassAbove, double TopProbability);
}
