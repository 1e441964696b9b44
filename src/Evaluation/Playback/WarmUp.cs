using StreamCal.Core;

namespace StreamCal.Evaluation.Playback;

/// <summary>Most of a first solve is compiling it. Solving a toy has that done on a spare core while the files are read.</summary>
internal static class WarmUp
{
    private const int Rows = 64;

    public static Task StartAsync() => Environment.ProcessorCount > 1 ? Task.Run(SolveToy) : Task.CompletedTask;

    private static void SolveToy()
    {
        var rows = new ReservoirRow[Rows];
        var events = new WindowEvent[Rows];
        for (int at = 0; at < Rows; at++)
        {
            float[] features = [at, at % 7];
            double chance = (at + 0.5) / Rows;
            double[] probabilities = [1 - chance, chance];
            int label = at % 4 < 4 * chance ? 1 : 0;
            rows[at] = new ReservoirRow(features, label, probabilities);
            events[at] = new WindowEvent(features, probabilities, chance);
        }

        new Calibrator(new Reservoir(["x", "y"], ["a", "b"], rows), new CalibrationSettings()).Calibrate(events);
    }
}
