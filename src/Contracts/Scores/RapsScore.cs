namespace StreamCal.Contracts;

/// <summary>Regularised adaptive prediction sets (Angelopoulos, Bates, Malik and Jordan, 2021).</summary>
internal sealed class RapsScore(bool randomized, double penalty, int freeRanks)
    : RankedScore("raps", new() { Randomized = randomized, RankPenalty = penalty, FreeRanks = freeRanks })
{
    public RapsScore(ScoreParameters given)
        : this(given.Randomized ?? true, given.RankPenalty ?? 0.01, given.FreeRanks ?? 2)
    {
    }

    protected override double Of(Standing label, double draw) =>
        label.MassAbove + (draw * label.Probability) + (penalty * Math.Max(0, label.Rank - freeRanks));
}
