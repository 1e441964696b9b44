using StreamCal.Contracts;
using StreamCal.Core;
using StreamCal.Worker.Models;

namespace StreamCal.Worker.Windows;

/// <summary>Turns one model's windows into updates, one at a time. Files and the service both come through here.</summary>
internal sealed class WindowSolver(Model model)
{
    private readonly Calibrator calibrator = model.NewCalibrator();

    public ThresholdUpdate Solve(WindowEntry[] window, long sequence, TimeProvider clock, CancellationToken cancellation)
    {
        long start = clock.GetTimestamp();
        Calibration calibration = calibrator.Calibrate(Array.ConvertAll(window, entry => entry.Item.Event), cancellation);
        ThresholdUpdate update = calibration.ToUpdate(model.Name, sequence, clock.GetUtcNow(), clock.GetElapsedTime(start));
        int missing = window.Sum(entry => entry.Item.Missing);
        return missing == 0 ? update : update with
        {
            Warnings = [.. update.Warnings, $"Missing feature values in the window: {missing}. The reservoir's means stand in for them."],
        };
    }
}
