using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StreamCal.Core.Numerics;

/// <summary>Element-wise operations on the processor's own vectors, for spans that are whole rows of a <see cref="Panel"/>.</summary>
internal static class Vectors
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<T>> AsVectors<T>(this Span<T> values)
        where T : struct => MemoryMarshal.Cast<T, Vector<T>>(values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<Vector<T>> AsVectors<T>(this ReadOnlySpan<T> values)
        where T : struct => MemoryMarshal.Cast<T, Vector<T>>(values);

    /// <summary>Zero in place of values that are lost in rounding beside 1. They would become denormals, and hide sparsity.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> Flush<T>(Vector<T> values)
        where T : struct, IFloatingPointIeee754<T> =>
        values & Vector.GreaterThan(Vector.Abs(values), new Vector<T>(T.CreateTruncating(typeof(T) == typeof(float) ? 1e-7 : 1e-15)));

    /// <summary>exp(−x) for x ≥ 0, where a result below exp(−40) need only be tiny.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> ExpOfMinus<T>(Vector<T> x)
        where T : struct, IFloatingPointIeee754<T>
    {
        x = -Vector.MinNative(x, new Vector<T>(T.CreateTruncating(40)));
        return typeof(T) == typeof(float) ? Exp(x.As<T, float>()).As<float, T>() : Vector.Exp(x.As<T, double>()).As<double, T>();
    }

    // Vector.Exp widens floats to doubles and handles every special case; ExpBenchmarks measures what that costs.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Exp(Vector<float> x)
    {
        // x = k·ln 2 + r, with ln 2 in two parts so that r is exact. Then exp(x) = 2^k·exp(r), by Taylor's series.
        Vector<float> k = Vector.Round(x * 1.442695041f);
        Vector<float> r = Vector.MultiplyAddEstimate(k, new(-0.693359375f), x);
        r = Vector.MultiplyAddEstimate(k, new(2.12194440e-4f), r);
        Vector<float> sum = Vector.MultiplyAddEstimate(r, new(1f / 5040), new Vector<float>(1f / 720));
        sum = Vector.MultiplyAddEstimate(sum, r, new(1f / 120));
        sum = Vector.MultiplyAddEstimate(sum, r, new(1f / 24));
        sum = Vector.MultiplyAddEstimate(sum, r, new(1f / 6));
        sum = Vector.MultiplyAddEstimate(sum, r, new(0.5f));
        sum = Vector.MultiplyAddEstimate(sum, r, Vector<float>.One);
        sum = Vector.MultiplyAddEstimate(sum, r, Vector<float>.One);
        return Vector.AsVectorSingle(Vector.AsVectorInt32(sum) + (Vector.ConvertToInt32Native(k) << 23));
    }

    /// <summary>The inner product, summed in double: objectives are small differences of large sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<float> left, ReadOnlySpan<float> right)
    {
        ReadOnlySpan<Vector<float>> a = left.AsVectors(), b = right.AsVectors();
        Vector<double> sum = default;
        for (int at = 0; at < a.Length; at++)
        {
            sum += Widened(a[at] * b[at]);
        }

        return Vector.Sum(sum);
    }

    /// <summary>row += factor × other, for rows of a panel.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled<T>(Span<T> row, T factor, ReadOnlySpan<T> other)
        where T : struct
    {
        Span<Vector<T>> sums = row[..Panel.Width].AsVectors();
        ReadOnlySpan<Vector<T>> terms = other[..Panel.Width].AsVectors();
        for (int part = 0; part < sums.Length; part++)
        {
            sums[part] += terms[part] * factor;
        }
    }

    /// <summary>One bit for each lane of a panel's row that is below its limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint LanesBelow(ReadOnlySpan<float> row, ReadOnlySpan<float> limits)
    {
        ReadOnlySpan<Vector<float>> values = row[..Panel.Width].AsVectors(), bounds = limits[..Panel.Width].AsVectors();
        uint lanes = 0;
        for (int part = 0; part < Panel.Width / Vector<float>.Count; part++)
        {
            Vector<int> below = Vector.LessThan(values[part], bounds[part]);
            uint bits = Vector<int>.Count == Vector512<int>.Count ? (uint)below.AsVector512().ExtractMostSignificantBits()
                : Vector<int>.Count == Vector256<int>.Count ? below.AsVector256().ExtractMostSignificantBits()
                : below.AsVector128().ExtractMostSignificantBits();
            lanes |= bits << (part * Vector<float>.Count);
        }

        return lanes;
    }

    /// <summary>Doubles whose total is that of the floats.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Widened(Vector<float> values) => Vector.WidenLower(values) + Vector.WidenUpper(values);
}
