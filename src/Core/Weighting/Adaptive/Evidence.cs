using StreamCal.Core.Neighbours;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Weighting.Adaptive;

/// <summary>The logarithms of the model's probabilities and of the neighbours' votes, each kept away from −∞.</summary>
internal sealed record Evidence(LabelMatrix Model, LabelMatrix Votes)
{
    // A label that none of 20 neighbours has is still possible.
    private const double VoteFloor = 0.02;

    public static Evidence Of(LabelMatrix probabilities, Neighbourhood[] neighbourhoods)
    {
        LabelMatrix votes = probabilities.EmptyLike();
        for (int item = 0; item < neighbourhoods.Length; item++)
        {
            neighbourhoods[item].AddVotes(votes.Values.AsSpan(item), votes.Events);
        }

        return new(probabilities.Log(Entropy.Floor), votes.Log(VoteFloor));
    }
}
