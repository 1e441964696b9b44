using StreamCal.Benchmarks.Data;
using StreamCal.Benchmarks.Measuring;
using StreamCal.Core;

namespace StreamCal.Benchmarks;

/// <summary>A window that slides by a tenth, beside cold solves of the very same windows.</summary>
internal static class ResolveBenchmarks
{
    private const int Events = 1000, Step = Events / 10, Slides = 8;

    public static void Run()
    {
        Table.Header("Method", "Case", "Cold", "Re-solve", "Ratio", "At most 1/3");
        Case[] cases = [.. Case.Usual(Events + (Slides * Step))];
        Array.ForEach(cases, data => Measure("`kernel`", data, new() { Method = Method.Kernel }, rounds: 5));
        Array.ForEach(cases, data => Measure("`kernel`, bandwidth given", data, WithoutSearch(data), rounds: 5));
        Array.ForEach(cases, data => Measure("`adaptive`", data, new() { Method = Method.Adaptive }, rounds: 20));
    }

    private static CalibrationSettings WithoutSearch(Case data)
    {
        var settings = new CalibrationSettings { Method = Method.Kernel };
        return settings with { Bandwidth = new Calibrator(data.Reservoir, settings).Calibrate(data.Events(0, Events)).Solver.Bandwidth };
    }

    private static void Measure(string name, Case data, CalibrationSettings settings, int rounds)
    {
        double[] times = Timing.Least(rounds, () => Cold(data, settings), () => Warm(data, settings));
        double ratio = times[1] / times[0];
        Table.Row(name, data.Name, Table.Time(times[0]), Table.Time(times[1]), $"{ratio:F2}", Table.Verdict(ratio <= 1.0 / 3));
    }

    private static double Cold(Case data, CalibrationSettings settings) =>
        Enumerable.Range(1, Slides).Average(slide => data.ColdSolve(settings, slide * Step, Events));

    private static double Warm(Case data, CalibrationSettings settings)
    {
        var calibrator = new Calibrator(data.Reservoir, settings);
        WindowEvent[] stream = data.Events(0, Events + (Slides * Step));
        calibrator.Calibrate(stream[..Events]);
        return Enumerable.Range(1, Slides)
            .Average(slide => Timing.Milliseconds(() => calibrator.Calibrate(new ArraySegment<WindowEvent>(stream, slide * Step, Events))));
    }
}
