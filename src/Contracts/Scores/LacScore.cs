namespace StreamCal.Contracts;

/// <summary>Least ambiguous set-valued classifier (Sadinle, Lei and Wasserman, 2019): 1 − p.</summary>
internal sealed class LacScore() : Score("lac", null)
{
    private protected override void Fill(ReadOnlySpan<double> probabilities, double draw, Span<double> scores)
    {
        for (int label = 0; label < scores.Length; label++)
        {
            scores[label] = 1 - probabilities[label];
        }
    }
}
