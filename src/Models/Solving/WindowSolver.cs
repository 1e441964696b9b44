using StreamCal.Contracts;
using StreamCal.Core;
using StreamCal.Formats.Values;
using StreamCal.Models.Loading;
using StreamCal.Models.Windows;

namespace StreamCal.Models.Solving;

/// <summary>Turns one model's windows into updates, one at a time. Files and the service both come through here.</summary>
internal sealed class WindowSolver(Model model)
{
    private readonly Calibrator calibrator = model.NewCalibrator();

    public ThresholdUpdate Solve(WindowEntry[] window, long sequence, TimeProvider clock, CancellationToken cancellation)
    {
        long start = clock.GetTimestamp();
        Calibration calibration = calibrator.Calibrate(Array.ConvertAll(window, entry => entry.Item.Event), cancellation);
        ThresholdUpdate update = calibration.ToUpdate(model.Name, sequence, clock.GetUtcNow(), clock.GetElapsedTime(start));
        string[] missing = model.Schema.OftenMissing(
            [.. window.Where(entry => entry.Item.Missing > 0).Select(entry => entry.Item.Event.Features)], window.Length);
        return missing.Length == 0 ? update : update with
        {
            Warnings =
            [
                .. update.Warnings,
                $"Many events are missing {Quoting.List(missing)}, so the reservoir's mean stands in. Check the names that are sent.",
            ],
        };
    }
}
