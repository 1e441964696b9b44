using StreamCal.Contracts;

namespace StreamCal.Worker.Screen;

/// <summary>Prints updates as they come, one line for each level, and then the last of them in words.</summary>
internal sealed class UpdateTable(Terminal terminal)
{
    public static string Status(UpdateStatus status) => status switch
    {
        UpdateStatus.Ok => "[green]ok      [/]",
        UpdateStatus.Drifted => "[yellow]drifted [/]",
        _ => "[red]degraded[/]",
    };

    public static string Threshold(double? threshold) => threshold is { } value ? $"{value:F4}" : "all";

    public static string Interval(CoverageInterval coverage) => $"{coverage.Lower:F3}–{coverage.Upper:F3}";

    public void Show(IEnumerable<ThresholdUpdate> updates)
    {
        ThresholdUpdate? last = null;
        foreach (ThresholdUpdate update in updates)
        {
            if (last is null)
            {
                terminal.Markup($"Method [bold]{update.Method}[/], score [bold]{update.Score}[/], {update.Classes.Count} classes. "
                    + $"Coverage is on the {update.Levels[0].Coverage.Basis} basis.\n");
                terminal.Markup("[bold] events  window  status    alpha  threshold  set size  coverage     seconds[/]");
            }

            foreach (Level level in update.Levels)
            {
                terminal.Markup($"{update.Sequence,7} {update.Window.Size,7}  {Status(update.Status)} {level.Alpha,6} "
                    + $"{Threshold(level.Threshold),10} {level.MeanSetSize,9:F2}  {Interval(level.Coverage)} {update.Solver.Seconds,8:F3}");
            }

            last = update;
        }

        if (last is not null)
        {
            Explain(last);
        }
    }

    private void Explain(ThresholdUpdate update)
    {
        terminal.Markup($"\nLast window: {(update.Drift.Detected ? "drift" : "no drift")} detected (p = {update.Drift.PValue:G2}), "
            + $"{update.Drift.NovelShare * 100:F1}% of events novel.");
        if (update.Drift.Detected)
        {
            IEnumerable<string> moved =
                update.Drift.Features.Select(feature => $"{Terminal.Escape(feature.Name)} {feature.Shift:+0.00;-0.00}");
            terminal.Markup($"Moved most, in standard deviations: {string.Join(", ", moved)}.");
        }

        foreach (Level level in update.Levels.Where(level => level.ClassThresholds is not null))
        {
            IEnumerable<string> each =
                update.Classes.Zip(level.ClassThresholds!, (name, value) => $"{Terminal.Escape(name)} {Threshold(value)}");
            terminal.Markup($"Class thresholds at alpha {level.Alpha}: {string.Join(", ", each)}.");
        }

        foreach (string warning in update.Warnings)
        {
            terminal.Markup($"[yellow]![/] {Terminal.Escape(warning)}");
        }
    }
}
