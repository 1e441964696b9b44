using System.Runtime.InteropServices;

namespace StreamCal.Core.Numerics;

/// <summary>
/// Uninitialised memory on a cache line, outside the managed heap. A solve's n×n matrices are freed the moment it ends,
/// so that a worker with many models holds only those of the solves that are running.
/// </summary>
internal sealed unsafe class NativeBuffer<T>(int length) : IDisposable
    where T : unmanaged
{
    private T* start = (T*)NativeMemory.AlignedAlloc((nuint)length * (nuint)sizeof(T), 64);
    private int length = length;

    public Span<T> Span => new(start, length);

    public void Dispose()
    {
        NativeMemory.AlignedFree(start);
        start = null;
        length = 0;
    }
}
