using System.Text;

namespace StreamCal.Contracts;

/// <summary>
/// The uniform number in [0, 1) that randomised scores need, derived from the event so that a replay gives the same answer.
/// </summary>
public static class Draw
{
    private const int MaxOnStack = 256;

    /// <summary>The draw of an event that has an id.</summary>
    public static double FromId(ReadOnlySpan<char> id)
    {
        int maxBytes = Encoding.UTF8.GetMaxByteCount(id.Length);
        Span<byte> bytes = maxBytes <= MaxOnStack ? stackalloc byte[maxBytes] : new byte[maxBytes];
        ulong fnv = 0xCBF29CE484222325;
        foreach (byte next in bytes[..Encoding.UTF8.GetBytes(id, bytes)])
        {
            fnv = (fnv ^ next) * 0x100000001B3;
        }

        return Uniform(fnv);
    }

    /// <summary>The draw of an event that has no id, from its place in its file or topic.</summary>
    public static double FromPosition(long position) => Uniform((ulong)(position + 1) * 0x9E3779B97F4A7C15);

    // SplitMix64's finaliser: ids that differ in one digit must give unrelated draws.
    private static double Uniform(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return ((bits ^ (bits >> 31)) >> 11) / (double)(1UL << 53);
    }
}
