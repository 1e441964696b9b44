namespace StreamCal.Contracts;

/// <summary>Adaptive prediction sets (Romano, Sesia and Candès, 2020).</summary>
internal sealed class ApsScore(ScoreParameters given) : RankedScore("aps", new() { Randomized = given.Randomized ?? true })
{
    protected override double Of(Standing label, double draw) => label.MassAbove + (draw * label.Probability);
}
