namespace StreamCal.Streaming.Memory;

/// <summary>
/// A number of bytes that several holders share. While there is room any may fill it. When there is none, those that hold over an
/// equal share must give some up. Only one thread uses it.
/// </summary>
internal sealed class SharedBytes(long capacity)
{
    private long total;
    private int holders;

    public void Change(long before, long after)
    {
        total += after - before;
        holders += Math.Sign(after) - Math.Sign(before);
    }

    public bool IsOverShare(long held) => total > capacity && held > capacity / Math.Max(1, holders);
}
