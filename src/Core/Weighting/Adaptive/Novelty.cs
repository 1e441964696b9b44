using StreamCal.Core.Neighbours;

namespace StreamCal.Core.Weighting.Adaptive;

/// <summary>How far a window's recent events lie from the reservoir, beside how far its own rows lie from each other.</summary>
internal sealed class Novelty(Neighbourhoods recent, Neighbourhoods usual)
{
    // A new class mix or region alone can raise the mean reach by about this much, at no cost in accuracy.
    private const double MaxUsualRemoteness = 1.5;

    // Further out than this, noise in the features changes the confidence of the very same model.
    private const double MaxNearRemoteness = 1.25;

    // An event is novel if it lies this much further out than the reservoir's row of the same rank, from the 90th percentile up.
    private const double ReachMargin = 1.05, MinRank = 0.9;

    private readonly double remoteness = Math.Max(recent.MeanReach / ((MaxUsualRemoteness * usual.MeanReach) + 1e-12), 1);

    /// <summary>Whether the events lie near enough for their neighbours to say how confident the model should be.</summary>
    public bool IsNear => recent.MeanReach <= MaxNearRemoteness * usual.MeanReach;

    /// <summary>How far to believe each event's evidence, from 0 to 1.</summary>
    public double[] Trust(Neighbourhood[] neighbourhoods)
    {
        double ordinary = ReachMargin * usual.ReachAt(MinRank);
        double[] trust = new double[neighbourhoods.Length];
        for (int item = 0; item < trust.Length; item++)
        {
            double reach = neighbourhoods[item].Reach;
            double excess = reach <= ordinary ? 1 : Math.Max(reach / ExpectedReach(reach), 1);
            trust[item] = 1 / (remoteness * excess * excess);
        }

        return trust;
    }

    private double ExpectedReach(double reach) => (ReachMargin * usual.ReachAt(Math.Max(recent.RankOf(reach), MinRank))) + 1e-12;
}
