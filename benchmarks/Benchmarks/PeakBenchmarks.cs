using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using StreamCal.Benchmarks.Data;
using StreamCal.Benchmarks.Measuring;
using StreamCal.Contracts;
using StreamCal.Core.Geometry;
using StreamCal.Core.Numerics;
using StreamCal.Core.Weighting.Kernels;
using StreamCal.Core.Windows;

namespace StreamCal.Benchmarks;

/// <summary>
/// The hot loops on dense matrices and all cores, as shares of a loop that does nothing but single-precision multiply-adds.
/// </summary>
internal static class PeakBenchmarks
{
    private const int Chains = 12, Steps = 1_000_000, Features = 256;

    private static readonly ParallelLoop Loop = new(CancellationToken.None);

    public static void Run()
    {
        Table.Header("Loop", "Events", "GFLOP/s", "Peak beside it", "Share");
        Measure(1024);
        Measure(3072);
    }

    private static void Measure(int n)
    {
        Case data = Synthetic.Make(10, Features, n);
        Points points = new Window(data.Reservoir, data.Events(0, n), Score.Create("lac"), Loop).Points;

        // This kernel has no zeros to skip, and is well enough conditioned for single precision.
        var kernel = new Kernel(Core.KernelFamily.Laplacian, 1, Features);
        using var distances = new PairDistances(points, Loop);
        using var matrix = new KernelMatrix(distances, kernel, Loop);
        using var norm = new InterpolationNorm<float>(distances, Ones(10 * n), n, n, Loop);
        Row($"Pair distances, {Features} features", n, (double)n * n * Features, () => new PairDistances(points, Loop).Dispose());
        Row("Cholesky factor, with its kernel values", n, Math.Pow(n, 3) / 3, () => Finished(norm.Of(kernel, n, double.PositiveInfinity)));
        foreach (int classes in new[] { 10, 26 })
        {
            float[] weights = Ones(classes * n), product = Ones(classes * n);
            Row($"K·W, {classes} classes", n, 2.0 * n * n * classes, () => matrix.Multiply(weights, product));
        }
    }

    private static float[] Ones(int count) => [.. Enumerable.Repeat(1f, count)];

    private static void Finished(double norm)
    {
        if (!double.IsFinite(norm))
        {
            throw new InvalidOperationException("The factorisation stopped early, so its time says nothing.");
        }
    }

    private static void Row(string name, int events, double operations, Action loop)
    {
        int lanes = Vector512.IsHardwareAccelerated ? 16 : Vector256.IsHardwareAccelerated ? 8 : 4;
        Action<float[]> bare = lanes switch
        {
            16 => MultiplyAdds<Lanes512<float>, Vector512<float>>,
            8 => MultiplyAdds<Lanes256<float>, Vector256<float>>,
            _ => MultiplyAdds<Lanes128<float>, Vector128<float>>,
        };
        int cores = Environment.ProcessorCount, repeats = (int)Math.Ceiling(1e9 / operations);
        double[] times = Timing.Least(
            30,
            () => Enumerable.Range(0, repeats).Average(_ => Timing.Milliseconds(loop)),
            () => Timing.Milliseconds(() => Loop.For(cores, _ => bare(new float[lanes]))));
        double rate = operations / times[0] / 1e6, peak = 2.0 * lanes * Chains * Steps * cores / times[1] / 1e6;
        Table.Row(name, $"{events:N0}", $"{rate:F0}", $"{peak:F0}", $"{100 * rate / peak:F0}%");
    }

    // Enough independent chains to keep every unit busy. They start apart so that the JIT cannot merge them.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MultiplyAdds<TLanes, TVector>(float[] sink)
        where TLanes : ILanes<TVector, float>
    {
        TVector x = TLanes.Load(ref sink[0]), a = TLanes.Broadcast(1), b = TLanes.Broadcast(2), c = TLanes.Broadcast(3);
        TVector d = TLanes.Broadcast(4), e = TLanes.Broadcast(5), f = TLanes.Broadcast(6), g = TLanes.Broadcast(7), h = TLanes.Broadcast(8);
        TVector i = TLanes.Broadcast(9), j = TLanes.Broadcast(10), k = TLanes.Broadcast(11), l = TLanes.Broadcast(12);
        for (int step = 0; step < Steps; step++)
        {
            (a, b, c) = (TLanes.MultiplyAdd(x, x, a), TLanes.MultiplyAdd(x, x, b), TLanes.MultiplyAdd(x, x, c));
            (d, e, f) = (TLanes.MultiplyAdd(x, x, d), TLanes.MultiplyAdd(x, x, e), TLanes.MultiplyAdd(x, x, f));
            (g, h, i) = (TLanes.MultiplyAdd(x, x, g), TLanes.MultiplyAdd(x, x, h), TLanes.MultiplyAdd(x, x, i));
            (j, k, l) = (TLanes.MultiplyAdd(x, x, j), TLanes.MultiplyAdd(x, x, k), TLanes.MultiplyAdd(x, x, l));
        }

        // Folded into one without a call, which would push the chains out of their registers.
        a = TLanes.MultiplyAdd(TLanes.MultiplyAdd(a, b, c), TLanes.MultiplyAdd(d, e, f), TLanes.MultiplyAdd(g, h, i));
        TLanes.AddTo(ref sink[0], TLanes.MultiplyAdd(a, x, TLanes.MultiplyAdd(j, k, l)));
    }
}
