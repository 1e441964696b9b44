namespace StreamCal.Core.Weighting.Kernels;

/// <summary>The stretches of blocks that both of two panels use: the only ones that add to their product.</summary>
internal ref struct Runs(ReadOnlySpan<bool> left, ReadOnlySpan<bool> right)
{
    // A stretch is read once for every six rows of the result, so it should fit in the first-level cache.
    private const int Longest = 6;

    private readonly ReadOnlySpan<bool> left = left, right = right;
    private int next;

    public (int First, int Count) Current { get; private set; }

    public readonly Runs GetEnumerator() => this;

    public bool MoveNext()
    {
        while (next < left.Length && !(left[next] && right[next]))
        {
            next++;
        }

        int first = next;
        while (next < left.Length && next - first < Longest && left[next] && right[next])
        {
            next++;
        }

        Current = (first, next - first);
        return next > first;
    }
}
