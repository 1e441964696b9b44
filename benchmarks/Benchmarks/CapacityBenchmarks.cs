using System.Diagnostics;
using StreamCal.Benchmarks.Data;
using StreamCal.Benchmarks.Measuring;
using StreamCal.Core;

namespace StreamCal.Benchmarks;

/// <summary>The largest solves. Each is the first on its reservoir, so its time includes the reservoir's preparation.</summary>
internal static class CapacityBenchmarks
{
    public static void Run()
    {
        Table.Header("Method", "Events", "Case", "Time", "Peak memory so far", "Solver");
        Measure(Method.Wasserstein, Synthetic.Make(10, 16, 1000, reservoirRows: 1000));
        Measure(Method.Kernel, Synthetic.Make(100, 16, 1000));
        Measure(Method.Kernel, Synthetic.Make(10, 16, 10_000));

        // With so few features every kernel is nearly singular, so the search also needs its factor in double precision.
        Measure(Method.Kernel, Synthetic.Make(10, 2, 10_000));
    }

    private static void Measure(Method method, Case data)
    {
        var calibrator = new Calibrator(data.Reservoir, new() { Method = method });
        WindowEvent[] window = data.Events(0, data.Length);
        string status = "";
        double time = Timing.Milliseconds(() => status = calibrator.Calibrate(window).Solver.Status);
        using var process = Process.GetCurrentProcess();
        long mebibytes = process.PeakWorkingSet64 >> 20;
        Table.Row($"`{Wording.Name(method)}`", $"{data.Length:N0}", data.Name, Table.Time(time), $"{mebibytes} MiB", status);
    }
}
