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
        foreach (Method method in new[] { Method.Kernel, Method.Adaptive })
        {
            foreach (Case data in cases)
            {
                var settings = new CalibrationSettings { Method = method };
                double[] times = Timing.Least(method == Method.Kernel ? 5 : 20, () => Cold(data, settings), () => Warm(data, settings));
                double ratio = times[1] / times[0];
                string verdict = Table.Verdict(ratio <= 1.0 / 3);
                Table.Row($"`{Wording.Name(method)}`", data.Name, Table.Time(times[0]), Table.Time(times[1]), $"{ratio:F2}", verdict);
            }
        }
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
