namespace StreamCal.Contracts;

/// <summary>Sorted adaptive prediction sets (Huang and others, 2024): below the top label, only the rank counts.</summary>
internal sealed class SapsScore(bool randomized, double penalty)
    : RankedScore("saps", new() { Randomized = randomized, RankPenalty = penalty })
{
    public SapsScore(ScoreParameters given)
        : this(given.Randomized ?? true, given.RankPenalty ?? 0.2)
    {
    }

    protected override double Of(Standing label, double draw) =>
        label.Rank == 1 ? draw * label.TopProbability : label.TopProbability + ((label.Rank - 2 + draw) * penalty);
}
