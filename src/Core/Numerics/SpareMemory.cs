using System.Runtime.InteropServices;

namespace StreamCal.Core.Numerics;

/// <summary>
/// The large native blocks that were last given back, shared by all the models of a process.
/// Fresh memory faults on every page, which takes longer than filling it with distances.
/// </summary>
internal static unsafe class SpareMemory
{
    // Enough for the matrices of one window of 4,000 events. The system's allocator keeps small blocks itself.
    private const long MaxKeptBytes = 256 << 20, Smallest = 128 << 10;
    private const int MaxBlocks = 16;

    private static readonly List<Block> Spares = [];

    public static Block Take(long bytes)
    {
        if (bytes >= Smallest)
        {
            lock (Spares)
            {
                int at = Spares.FindLastIndex(spare => spare.Bytes >= bytes && spare.Bytes <= 1.25 * bytes);
                if (at >= 0)
                {
                    Block found = Spares[at];
                    Spares.RemoveAt(at);
                    return found;
                }
            }
        }

        return new Block((nint)NativeMemory.AlignedAlloc((nuint)bytes, 64), bytes);
    }

    public static void GiveBack(Block block)
    {
        if (block.Bytes is < Smallest or > MaxKeptBytes / 2)
        {
            NativeMemory.AlignedFree((void*)block.Start);
            return;
        }

        lock (Spares)
        {
            Spares.Add(block);
            while (Spares.Count > MaxBlocks || Spares.Sum(spare => spare.Bytes) > MaxKeptBytes)
            {
                NativeMemory.AlignedFree((void*)Spares[0].Start);
                Spares.RemoveAt(0);
            }
        }
    }

    public readonly record struct Block(nint Start, long Bytes);
}
