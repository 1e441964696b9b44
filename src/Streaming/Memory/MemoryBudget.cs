namespace StreamCal.Streaming.Memory;

/// <summary>
/// How the worker's memory is shared among the things whose size traffic decides. The rest is left for reservoirs, windows and the
/// process itself, whose size the settings decide.
/// </summary>
internal sealed class MemoryBudget(long limit)
{
    private const long MiB = 1 << 20;

    /// <summary>The container's limit, or else the machine's memory.</summary>
    public static long OfProcess()
    {
        // In a container the runtime keeps its heap to three quarters of the limit, and reports that.
        long available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        return available > 0 ? available : long.MaxValue;
    }

    /// <summary>For all the large solves that run at one time. More would not end sooner, since each uses every core.</summary>
    public long SolveBytes { get; } = Math.Min(limit / 3, 640 * MiB);

    /// <summary>For a solve that runs alone. One that needs more is its model's failure.</summary>
    public long MaxSolveBytes { get; } = limit / 4 * 3;

    /// <summary>For the KServe halves that wait, of all models together.</summary>
    public long HalfBytes { get; } = Math.Min(limit / 16, 256 * MiB);

    /// <summary>For the bodies of the HTTP requests that are being read.</summary>
    public long RequestBytes { get; } = Math.Min(limit / 8, 256 * MiB);
}
