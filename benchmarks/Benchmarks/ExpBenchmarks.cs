using System.Numerics;
using System.Runtime.CompilerServices;
using StreamCal.Benchmarks.Measuring;
using StreamCal.Core.Numerics;

namespace StreamCal.Benchmarks;

/// <summary>The kernels' own exponential beside the framework's, on one core: the reason for having one.</summary>
internal static class ExpBenchmarks
{
    private const int Count = 4096, Repeats = 1000;

    public static void Run()
    {
        float[] x = [.. Enumerable.Range(0, Count).Select(at => 16f * at / Count)], ours = new float[Count], theirs = new float[Count];
        double[] times = Timing.Least(
            20, () => Timing.Milliseconds(() => Own(x, ours)), () => Timing.Milliseconds(() => Framework(x, theirs)));
        Table.Header("Exponential", "Time for one value", "Greatest relative error");
        Row("`Vectors.ExpOfMinus`", times[0], ours);
        Row("`Vector.Exp`", times[1], theirs);

        void Row(string name, double time, float[] results) => Table.Row(
            name,
            $"{1e6 * time / Count / Repeats:F2} ns",
            $"{x.Zip(results).Max(pair => Math.Abs((pair.Second * Math.Exp(pair.First)) - 1)):0.0e0}");
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Own(float[] x, float[] results)
    {
        for (int at = 0; at < Count * Repeats; at += Vector<float>.Count)
        {
            Vectors.ExpOfMinus(new Vector<float>(x, at % Count)).CopyTo(results, at % Count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Framework(float[] x, float[] results)
    {
        for (int at = 0; at < Count * Repeats; at += Vector<float>.Count)
        {
            Vector.Exp(-new Vector<float>(x, at % Count)).CopyTo(results, at % Count);
        }
    }
}
