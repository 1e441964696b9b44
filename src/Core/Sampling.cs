namespace StreamCal.Core;

internal static class Sampling
{
    /// <summary>At most <paramref name="count"/> items, in order, from the first to the last.</summary>
    public static T[] EvenlySpaced<T>(this IReadOnlyList<T> items, int count) => items.Count <= count
        ? [.. items]
        : [.. Enumerable.Range(0, count).Select(at => items[(int)((long)at * (items.Count - 1) / (count - 1))])];
}
