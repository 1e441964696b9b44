using System.ComponentModel;
using System.Diagnostics;
using System.Text.Json;
using StreamCal.Benchmarks.Data;
using StreamCal.Benchmarks.Measuring;
using StreamCal.Contracts;
using StreamCal.Core;

namespace StreamCal.Benchmarks;

/// <summary>A whole cold kernel solve beside baseline.py, which finds only the label weights of the same window.</summary>
internal static class NumPyBenchmarks
{
    public static void Run(int events)
    {
        if (Array.Find([Environment.GetEnvironmentVariable("PYTHON"), "python3", "/usr/bin/python3"], HasSciPy) is not { } python)
        {
            Console.WriteLine("Skipped: no Python with NumPy and SciPy was found. Install them, or name the interpreter in PYTHON.");
            return;
        }

        var settings = new CalibrationSettings { Method = Method.Kernel };
        Table.Header("Events", "Case", "NumPy", "StreamCal", "Ratio", "Same answer");
        foreach (Case data in Case.Usual(events).Where(data => data.Length >= events))
        {
            WindowEvent[] window = data.Events(0, events);
            SolverReport ours = new Calibrator(data.Reservoir, settings).Calibrate(window).Solver;
            double time = Timing.Least(events > 1000 ? 4 : 30, () => data.ColdSolve(settings, 0, events))[0];
            Baseline theirs = Solve(python, data.Reservoir, window, rounds: events > 1000 ? 1 : 3);
            bool same = Math.Abs((theirs.Bandwidth / ours.Bandwidth!.Value) - 1) < 1e-9
                && Math.Abs((theirs.Discrepancy / ours.Discrepancy!.Value) - 1) < 1e-3;
            double ratio = theirs.Milliseconds / time;
            string[] times = [Table.Time(theirs.Milliseconds), Table.Time(time)];
            Table.Row([$"{events:N0}", data.Name, .. times, $"{ratio:F1}", same ? "yes" : "no"]);
        }
    }

    private static bool HasSciPy(string? python)
    {
        try
        {
            using Process? probe = python is null ? null : Process.Start(
                new ProcessStartInfo(python, ["-c", "import scipy.linalg"]) { RedirectStandardError = true });
            probe?.WaitForExit();
            return probe?.ExitCode == 0;
        }
        catch (Win32Exception)
        {
            return false;
        }
    }

    private static Baseline Solve(string python, Reservoir reservoir, WindowEvent[] window, int rounds)
    {
        var start = new ProcessStartInfo(python, [Path.Combine(AppContext.BaseDirectory, "baseline.py"), $"{rounds}"])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };

        // Some container images pin OpenBLAS to an old processor, which would flatter the comparison.
        start.Environment.Remove("OPENBLAS_CORETYPE");
        start.Environment.Remove("OPENBLAS_L2_SIZE");
        using Process process = Process.Start(start)!;
        JsonSerializer.Serialize(process.StandardInput.BaseStream, new
        {
            rows = reservoir.Rows.Select(row => row.Features),
            labels = reservoir.Rows.Select(row => row.Label),
            budget = Core.Windows.Loss.BudgetOf(reservoir),
            features = window.Select(item => item.Features),
            probabilities = window.Select(item => item.Probabilities),
            draws = window.Select(item => item.Draw),
        });
        process.StandardInput.Close();
        return JsonSerializer.Deserialize<Baseline>(process.StandardOutput.ReadToEnd(), JsonSerializerOptions.Web)!;
    }

    private sealed record Baseline(double Milliseconds, double Bandwidth, double Discrepancy);
}
