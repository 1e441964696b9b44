using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StreamCal.Core.Numerics;

/// <summary>
/// A panel is <see cref="Width"/> columns of a matrix, stored row by row. Distances, the Cholesky factor and K·W all reduce to
/// one product with a panel, so this is the only code that is written for a register file.
/// </summary>
internal static class Panel
{
    public const int Width = 32;

    /// <summary>The entries of a square block of a panel.</summary>
    public const int BlockSize = Width * Width;

    private interface IRows
    {
        static abstract int Count { get; }
    }

    /// <summary>How many panels hold this many columns.</summary>
    public static int CountFor(int columns) => (columns + Width - 1) / Width;

    /// <summary>
    /// result += left · panel. Rows of the result are <see cref="Width"/> long and <paramref name="resultStride"/> apart.
    /// </summary>
    public static void MultiplyAdd<T>(Strided<T> left, ReadOnlySpan<T> panel, Span<T> result, int resultStride = Width)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            MultiplyAdd<Lanes512<T>, Vector512<T>, T>(left, panel, result, resultStride);
        }
        else if (Vector256.IsHardwareAccelerated)
        {
            MultiplyAdd<Lanes256<T>, Vector256<T>, T>(left, panel, result, resultStride);
        }
        else
        {
            MultiplyAdd<Lanes128<T>, Vector128<T>, T>(left, panel, result, resultStride);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void MultiplyAdd<TLanes, TVector, T>(Strided<T> left, ReadOnlySpan<T> panel, Span<T> result, int resultStride)
        where TLanes : ILanes<TVector, T>
        where TVector : struct
    {
        int depth = panel.Length / Width;
        if (depth == 0 || left.Rows == 0)
        {
            return;
        }

        // The tiles read without bounds checks, so the farthest entries are checked here.
        _ = left.Values[((left.Rows - 1) * left.RowStride) + ((depth - 1) * left.DepthStride)];
        _ = result[((left.Rows - 1) * resultStride) + Width - 1];
        var shape = new Shape(depth, left.RowStride, left.DepthStride, resultStride);
        for (int row = 0, rows; row < left.Rows; row += rows)
        {
            // A thin last tile would wait on its own results, so 7 and 8 rows are split evenly.
            int rest = left.Rows - row;
            rows = rest is 7 or 8 ? 4 : Math.Min(rest, 6);
            ref T a = ref Unsafe.Add(ref MemoryMarshal.GetReference(left.Values), row * left.RowStride);
            for (int column = 0; column < Width; column += 2 * TLanes.Count)
            {
                ref T b = ref Unsafe.Add(ref MemoryMarshal.GetReference(panel), column);
                ref T c = ref result[(row * resultStride) + column];
                switch (rows)
                {
                    case 1: Tile<TLanes, TVector, T, One>(ref a, ref b, ref c, shape); break;
                    case 2: Tile<TLanes, TVector, T, Two>(ref a, ref b, ref c, shape); break;
                    case 3: Tile<TLanes, TVector, T, Three>(ref a, ref b, ref c, shape); break;
                    case 4: Tile<TLanes, TVector, T, Four>(ref a, ref b, ref c, shape); break;
                    case 5: Tile<TLanes, TVector, T, Five>(ref a, ref b, ref c, shape); break;
                    default: Tile<TLanes, TVector, T, Six>(ref a, ref b, ref c, shape); break;
                }
            }
        }
    }

    // Up to 6 rows by 2 vectors: 12 sums, 2 loads and 1 broadcast fit the 16 registers of AVX2. The JIT drops the unused rows.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Tile<TLanes, TVector, T, TRows>(ref T a, ref T b, ref T c, in Shape shape)
        where TLanes : ILanes<TVector, T>
        where TVector : struct
        where TRows : IRows
    {
        TVector s0 = default, t0 = default, s1 = default, t1 = default, s2 = default, t2 = default;
        TVector s3 = default, t3 = default, s4 = default, t4 = default, s5 = default, t5 = default;
        nint row1 = shape.RowStride, row2 = 2 * row1, row3 = 3 * row1, row4 = 4 * row1, row5 = 5 * row1, step = shape.DepthStride;
        for (int remaining = shape.Depth; ;)
        {
            TVector s = TLanes.Load(ref b), t = TLanes.Load(ref Unsafe.Add(ref b, TLanes.Count));
            Accumulate<TLanes, TVector, T>(true, ref a, 0, s, t, ref s0, ref t0);
            Accumulate<TLanes, TVector, T>(TRows.Count > 1, ref a, row1, s, t, ref s1, ref t1);
            Accumulate<TLanes, TVector, T>(TRows.Count > 2, ref a, row2, s, t, ref s2, ref t2);
            Accumulate<TLanes, TVector, T>(TRows.Count > 3, ref a, row3, s, t, ref s3, ref t3);
            Accumulate<TLanes, TVector, T>(TRows.Count > 4, ref a, row4, s, t, ref s4, ref t4);
            Accumulate<TLanes, TVector, T>(TRows.Count > 5, ref a, row5, s, t, ref s5, ref t5);
            remaining--;
            if (remaining == 0)
            {
                break;
            }

            a = ref Unsafe.Add(ref a, step);
            b = ref Unsafe.Add(ref b, Width);
        }

        AddTo<TLanes, TVector, T>(true, ref c, 0, s0, t0);
        AddTo<TLanes, TVector, T>(TRows.Count > 1, ref c, shape.ResultStride, s1, t1);
        AddTo<TLanes, TVector, T>(TRows.Count > 2, ref c, 2 * shape.ResultStride, s2, t2);
        AddTo<TLanes, TVector, T>(TRows.Count > 3, ref c, 3 * shape.ResultStride, s3, t3);
        AddTo<TLanes, TVector, T>(TRows.Count > 4, ref c, 4 * shape.ResultStride, s4, t4);
        AddTo<TLanes, TVector, T>(TRows.Count > 5, ref c, 5 * shape.ResultStride, s5, t5);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate<TLanes, TVector, T>(
        bool used, ref T a, nint at, TVector s, TVector t, ref TVector sumS, ref TVector sumT)
        where TLanes : ILanes<TVector, T>
    {
        if (used)
        {
            TVector factor = TLanes.Broadcast(Unsafe.Add(ref a, at));
            sumS = TLanes.MultiplyAdd(factor, s, sumS);
            sumT = TLanes.MultiplyAdd(factor, t, sumT);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTo<TLanes, TVector, T>(bool used, ref T c, nint at, TVector s, TVector t)
        where TLanes : ILanes<TVector, T>
    {
        if (used)
        {
            TLanes.AddTo(ref Unsafe.Add(ref c, at), s);
            TLanes.AddTo(ref Unsafe.Add(ref c, at + TLanes.Count), t);
        }
    }

    private readonly record struct Shape(int Depth, int RowStride, int DepthStride, int ResultStride);

    private readonly struct One : IRows
    {
        public static int Count => 1;
    }

    private readonly struct Two : IRows
    {
        public static int Count => 2;
    }

    private readonly struct Three : IRows
    {
        public static int Count => 3;
    }

    private readonly struct Four : IRows
    {
        public static int Count => 4;
    }

    private readonly struct Five : IRows
    {
        public static int Count => 5;
    }

    private readonly struct Six : IRows
    {
        public static int Count => 6;
    }
}
