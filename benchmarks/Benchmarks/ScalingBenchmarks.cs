using StreamCal.Benchmarks.Data;
using StreamCal.Benchmarks.Measuring;
using StreamCal.Core;

namespace StreamCal.Benchmarks;

/// <summary>How the adaptive method's cold solve grows with the window, and how it compares with the kernel method's.</summary>
internal static class ScalingBenchmarks
{
    public static void Run()
    {
        CalibrationSettings adaptive = new() { Method = Method.Adaptive }, kernel = new() { Method = Method.Kernel };
        Table.Header("Case", "`kernel` 1,000", "`adaptive` 1,000", "10,000", "100,000", "100,000 over 10,000");
        foreach (Case data in Case.Usual(100_000).Where(data => data.Length == 100_000))
        {
            // Ten windows beside one, so that both sides do their share of collecting garbage.
            double[] times = Timing.Least(
                4,
                () => MeanOfTen(data, kernel, 1000),
                () => MeanOfTen(data, adaptive, 1000),
                () => MeanOfTen(data, adaptive, 10_000),
                () => data.ColdSolve(adaptive, 0, 100_000));
            double growth = times[3] / times[2];
            Table.Row([data.Name, .. times.Select(Table.Time), $"{growth:F1}"]);
        }
    }

    private static double MeanOfTen(Case data, CalibrationSettings settings, int events) =>
        Enumerable.Range(0, 10).Average(window => data.ColdSolve(settings, window * events, events));
}
