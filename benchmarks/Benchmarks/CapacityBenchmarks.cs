using System.Diagnostics;
using StreamCal.Benchmarks.Data;
using StreamCal.Benchmarks.Measuring;
using StreamCal.Contracts;
using StreamCal.Core;

namespace StreamCal.Benchmarks;

/// <summary>The largest solves. Each is the first on its reservoir, so its time includes the reservoir's preparation.</summary>
internal static class CapacityBenchmarks
{
    public static void Run()
    {
        Table.Header("Method", "Events", "Case", "Time", "Peak memory so far", "Target", "Result");
        Measure(Method.Wasserstein, Synthetic.Make(10, 16, 1000, reservoirRows: 1000), "5 s", (time, _) => time <= 5000);
        Measure(Method.Kernel, Synthetic.Make(100, 16, 1000), "2 GiB", (_, mebibytes) => mebibytes <= 2048);
        Measure(Method.Kernel, Synthetic.Make(10, 16, 10_000), "2 GiB", (_, mebibytes) => mebibytes <= 2048);

        // With so few features every kernel is nearly singular, so the search also needs its factor in double precision.
        Measure(Method.Kernel, Synthetic.Make(10, 2, 10_000), "2 GiB", (_, mebibytes) => mebibytes <= 2048);
    }

    private static void Measure(Method method, Case data, string target, Func<double, long, bool> isMet)
    {
        var calibrator = new Calibrator(data.Reservoir, new() { Method = method });
        WindowEvent[] window = data.Events(0, data.Length);
        string? status = null;
        double time = Timing.Milliseconds(() => status = calibrator.Calibrate(window).Solver.Status);
        using var process = Process.GetCurrentProcess();
        long mebibytes = process.PeakWorkingSet64 >> 20;
        string verdict = Table.Verdict(status == SolverStatus.Optimal && isMet(time, mebibytes));
        Table.Row($"`{Wording.Name(method)}`", $"{data.Length:N0}", data.Name, Table.Time(time), $"{mebibytes} MiB", target, verdict);
    }
}
