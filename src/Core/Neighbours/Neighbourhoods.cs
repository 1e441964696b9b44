namespace StreamCal.Core.Neighbours;

/// <summary>A summary of the neighbourhoods of a window's events, or of the reservoir's own rows.</summary>
internal sealed class Neighbourhoods
{
    public Neighbourhoods(Neighbourhood[] each)
    {
        VotedClass = new int[each.Length];
        SortedReach = new double[each.Length];
        SortedTopVotes = new double[each.Length];
        double totalReach = 0;
        for (int item = 0; item < each.Length; item++)
        {
            VotedClass[item] = each[item].VotedClass;
            SortedReach[item] = each[item].Reach;
            SortedTopVotes[item] = each[item].TopVote;
            totalReach += each[item].Reach;
        }

        MeanReach = totalReach / each.Length;
        Array.Sort(SortedReach);
        Array.Sort(SortedTopVotes);
    }

    public int Count => VotedClass.Length;

    public int[] VotedClass { get; }

    public double MeanReach { get; }

    public double[] SortedReach { get; }

    public double[] SortedTopVotes { get; }

    /// <summary>The share of events with less reach. Ties count half, so that the order of events does not matter.</summary>
    public double RankOf(double reach) => (CountBelow(reach) + CountBelow(Math.BitIncrement(reach))) / 2.0 / Count;

    /// <summary>The reach at a rank from 0 to 1, between the two nearest events'.</summary>
    public double ReachAt(double rank)
    {
        double place = rank * (Count - 1);
        int below = (int)place;
        return double.Lerp(SortedReach[below], SortedReach[Math.Min(below + 1, Count - 1)], place - below);
    }

    private int CountBelow(double reach)
    {
        int low = 0, high = Count;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (SortedReach[middle] < reach)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }
}
