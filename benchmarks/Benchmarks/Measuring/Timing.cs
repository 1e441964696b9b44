using System.Diagnostics;

namespace StreamCal.Benchmarks.Measuring;

internal static class Timing
{
    public static double Milliseconds(Action action)
    {
        long start = Stopwatch.GetTimestamp();
        action();
        return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    }

    /// <summary>
    /// The least of each measurement over some rounds. Other load and the JIT only ever add time,
    /// and taking turns puts both sides of a ratio under the same conditions.
    /// </summary>
    public static double[] Least(int rounds, params Func<double>[] measurements)
    {
        double[] least = [.. measurements.Select(_ => double.PositiveInfinity)];
        for (int round = 0; round < rounds; round++)
        {
            for (int at = 0; at < least.Length; at++)
            {
                least[at] = Math.Min(least[at], measurements[at]());
            }
        }

        return least;
    }
}
