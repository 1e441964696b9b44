using StreamCal.Core.Numerics;

namespace StreamCal.Core.Neighbours;

/// <summary>The neighbourhoods of a window's events, or of the reservoir's own rows.</summary>
internal sealed class Neighbourhoods
{
    public Neighbourhoods(Neighbourhood[] each, int classes)
    {
        double[] say = [.. Enumerable.Range(1, NeighbourIndex.Voters).Select(rank => 1.0 / rank)];
        double total = say.Sum();
        Votes = new LabelMatrix(each.Length, classes);
        VotedClass = new int[each.Length];
        SortedTopVotes = new double[each.Length];
        for (int item = 0; item < each.Length; item++)
        {
            short[] labels = each[item].Labels;
            int voted = labels.FirstOrDefault();
            for (int rank = 0; rank < labels.Length; rank++)
            {
                voted = (Votes[item, labels[rank]] += say[rank] / total) > Votes[item, voted] ? labels[rank] : voted;
            }

            VotedClass[item] = voted;

            // Equal votes that were summed in another order must count as a tie.
            SortedTopVotes[item] = Math.Round(Votes[item, voted], 9);
        }

        Reach = [.. each.Select(item => item.Reach)];
        SortedReach = [.. Reach];
        Array.Sort(SortedReach);
        Array.Sort(SortedTopVotes);
    }

    public int Count => Reach.Length;

    /// <summary>Each label's share of the neighbours, who have a say of one over their rank.</summary>
    public LabelMatrix Votes { get; }

    public int[] VotedClass { get; }

    public double[] Reach { get; }

    public double[] SortedReach { get; }

    public double[] SortedTopVotes { get; }

    /// <summary>The share of events with less reach. Ties count half, so that the order of events has no say.</summary>
    public double RankOf(double reach) => (CountBelow(reach) + CountBelow(Math.BitIncrement(reach))) / 2.0 / Count;

    private int CountBelow(double reach)
    {
        int low = 0;
        for (int high = Count; low < high;)
        {
            int middle = (low + high) / 2;
            (low, high) = SortedReach[middle] < reach ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
