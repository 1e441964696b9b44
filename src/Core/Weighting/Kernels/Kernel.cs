using System.Numerics;
using System.Runtime.CompilerServices;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Weighting.Kernels;

/// <summary>
/// A kernel on <paramref name="Dimension"/> standardised features. Its values lie in [0, 1], and are 1 between equal points.
/// </summary>
internal readonly record struct Kernel(KernelFamily Family, double Bandwidth, int Dimension)
{
    /// <summary>A family, as a function of ‖z − z′‖², ‖z‖² and ‖z′‖², each over σ₀²·d.</summary>
    private interface IShape
    {
        static abstract Vector<T> Of<T>(Vector<T> distance, Vector<T> left, Vector<T> right)
            where T : struct, IFloatingPointIeee754<T>;
    }

    /// <summary>The kernel's values for rows of a panel of squared distances. Returns whether any is above 0.</summary>
    public bool Apply<T>(ReadOnlySpan<T> distances, ReadOnlySpan<T> rowNorms, ReadOnlySpan<T> laneNorms, Span<T> values)
        where T : unmanaged, IFloatingPointIeee754<T> => Family switch
        {
            KernelFamily.Gaussian => Apply<Gaussian, T>(distances, rowNorms, laneNorms, values),
            KernelFamily.Laplacian => Apply<Laplacian, T>(distances, rowNorms, laneNorms, values),
            _ => Apply<Polynomial, T>(distances, rowNorms, laneNorms, values),
        };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Apply<TShape, T>(ReadOnlySpan<T> distances, ReadOnlySpan<T> rowNorms, ReadOnlySpan<T> laneNorms, Span<T> values)
        where TShape : IShape
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var scale = new Vector<T>(T.CreateTruncating(1 / (Bandwidth * Bandwidth * Dimension)));
        ReadOnlySpan<Vector<T>> right = laneNorms.AsVectors(), all = distances.AsVectors();
        Span<Vector<T>> results = values.AsVectors();
        Vector<T> any = default;
        for (int row = 0, at = 0; at < all.Length; row++)
        {
            Vector<T> left = new Vector<T>(rowNorms[row]) * scale;
            for (int part = 0; part < right.Length; part++, at++)
            {
                Vector<T> value = Vectors.Flush(TShape.Of(all[at] * scale, left, right[part] * scale));
                results[at] = value;
                any |= value;
            }
        }

        return any != Vector<T>.Zero;
    }

    private readonly struct Gaussian : IShape
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector<T> Of<T>(Vector<T> distance, Vector<T> left, Vector<T> right)
            where T : struct, IFloatingPointIeee754<T> => Vectors.ExpOfMinus(distance);
    }

    private readonly struct Laplacian : IShape
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector<T> Of<T>(Vector<T> distance, Vector<T> left, Vector<T> right)
            where T : struct, IFloatingPointIeee754<T> => Vectors.ExpOfMinus(Vector.SquareRoot(distance));
    }

    // The degree is even because Theorem 2, and the solver's steps, need a kernel that is never negative.
    private readonly struct Polynomial : IShape
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector<T> Of<T>(Vector<T> distance, Vector<T> left, Vector<T> right)
            where T : struct, IFloatingPointIeee754<T>
        {
            Vector<T> one = Vector<T>.One, inner = one + ((left + right - distance) * T.CreateTruncating(0.5));
            Vector<T> square = Vector.MinNative(inner / (one + left) * (inner / (one + right)), one);
            return square * square;
        }
    }
}
