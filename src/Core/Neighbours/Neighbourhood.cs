using System.Runtime.CompilerServices;

namespace StreamCal.Core.Neighbours;

/// <summary>What is kept of one event's nearest reservoir rows. Each has a vote of one over its rank.</summary>
internal sealed class Neighbourhood
{
    /// <summary>How many rows vote.</summary>
    public const int Voters = 20;

    private static readonly double[] VoteByRank = VotesThatSumToOne();

    private readonly VoterLabels labels;
    private readonly int count;

    /// <param name="source">The index that found the rows.</param>
    /// <param name="voters">The rows' labels, nearest first.</param>
    /// <param name="tally">A zero for each class. It is used as scratch, and left as it came.</param>
    public Neighbourhood(NeighbourIndex source, ReadOnlySpan<short> voters, Span<double> tally)
    {
        Source = source;
        voters.CopyTo(labels);
        count = voters.Length;
        int leader = voters.IsEmpty ? 0 : voters[0];
        for (int rank = 0; rank < voters.Length; rank++)
        {
            tally[voters[rank]] += VoteByRank[rank];
            leader = tally[voters[rank]] > tally[leader] ? voters[rank] : leader;
        }

        VotedClass = leader;

        // Equal votes that were summed in another order must count as a tie.
        TopVote = Math.Round(tally[leader] * 1e9) / 1e9;
        foreach (short label in voters)
        {
            tally[label] = 0;
        }
    }

    public NeighbourIndex Source { get; }

    public int VotedClass { get; }

    /// <summary>The share of the votes that went to <see cref="VotedClass"/>.</summary>
    public double TopVote { get; }

    /// <summary>The mean distance to the nearest few rows.</summary>
    public required double Reach { get; init; }

    /// <summary>The entropy of the rows' held-out probabilities, averaged by their votes.</summary>
    public required double Entropy { get; init; }

    public static double VoteOf(int rank) => VoteByRank[rank];

    /// <summary>Adds each vote to its label's place in <paramref name="tally"/>, where places lie a stride apart.</summary>
    public void AddVotes(Span<double> tally, int stride)
    {
        ReadOnlySpan<double> votes = VoteByRank.AsSpan(0, count);
        for (int rank = 0; rank < votes.Length; rank++)
        {
            tally[labels[rank] * stride] += votes[rank];
        }
    }

    private static double[] VotesThatSumToOne()
    {
        double[] votes = [.. Enumerable.Range(1, Voters).Select(rank => 1.0 / rank)];
        double total = votes.Sum();
        return Array.ConvertAll(votes, vote => vote / total);
    }

    [InlineArray(Voters)]
    private struct VoterLabels
    {
        private short first;
    }
}
