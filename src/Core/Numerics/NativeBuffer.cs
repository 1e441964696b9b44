namespace StreamCal.Core.Numerics;

/// <summary>
/// Uninitialised memory on a cache line, outside the managed heap. A solve's n×n matrices are given back the moment it ends,
/// so that a worker with many models holds only those of the solves that are running.
/// </summary>
internal sealed unsafe class NativeBuffer<T>(int length) : IDisposable
    where T : unmanaged
{
    private SpareMemory.Block block = SpareMemory.Take((long)length * sizeof(T));
    private int length = length;

    public Span<T> Span => new((void*)block.Start, length);

    public void Dispose()
    {
        SpareMemory.GiveBack(block);
        block = default;
        length = 0;
    }
}
