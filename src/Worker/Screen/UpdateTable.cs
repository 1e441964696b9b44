using StreamCal.Contracts;

namespace StreamCal.Worker.Screen;

/// <summary>Prints updates as they come, one line for each level, and then the last of them in words.</summary>
internal sealed class UpdateTable(Terminal terminal, bool hasLabels)
{
    public void Show(IEnumerable<ThresholdUpdate> updates)
    {
        ThresholdUpdate? last = null;
        foreach (ThresholdUpdate update in updates)
        {
            if (last is null)
            {
                ShowHeading(update);
            }

            foreach (Level level in update.Levels)
            {
                ShowRow(update, level);
            }

            last = update;
        }

        if (last is not null)
        {
            new UpdateSummary(terminal, last).Show();
        }
    }

    private void ShowHeading(ThresholdUpdate update)
    {
        terminal.WriteText($"Model {update.Model}: {update.Classes.Count} classes, method {update.Method}, score {update.Score}.");
        terminal.WriteLine();
        terminal.WriteLine(terminal.Paint(Tone.Bold, $"{"set",48}  {"estimated",-11}{(hasLabels ? " measured" : "")}".TrimEnd()));
        terminal.WriteLine(terminal.Paint(
            Tone.Bold, $" events  window  status    alpha threshold  size  {"coverage",-11}{(hasLabels ? " coverage" : "")} seconds"));
    }

    private void ShowRow(ThresholdUpdate update, Level level)
    {
        string measured = hasLabels ? $" {Cells.Share(level.Measured?.Coverage),8}" : "";
        terminal.WriteLine($"{update.Sequence,7} {update.Window.Size,7}  {terminal.Status(update.Status)} {level.Alpha,6} "
            + $"{Cells.Threshold(level.Threshold),9} {level.MeanSetSize,5:F2}  {Cells.Interval(level.Coverage)}{measured} "
            + $"{update.Solver.Seconds,7:F3}");
    }
}
