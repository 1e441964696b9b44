using Spectre.Console;
using StreamCal.Evaluation;

namespace StreamCal.Worker.Screen;

internal sealed class EvaluationTables(Terminal terminal)
{
    public void Show(ReplayResult replay)
    {
        terminal.Markup($"{replay.Judged} of {replay.Events} events judged, each by the threshold in force before it came.");
        terminal.Markup($"Window {replay.Window}, solved every {replay.Every} events, score {replay.Score}.");
        foreach (IGrouping<double, MethodResult> level in replay.Results.GroupBy(result => result.Alpha))
        {
            terminal.Markup($"\n[bold]Target coverage {1 - level.Key:0.000###}[/]");
            Write(
                ["method", "coverage", "set size", "empty sets", "worst class"],
                level.Select(each => new[]
                {
                    each.Method, $"{each.Coverage:F3}", $"{each.MeanSetSize:F2}", $"{each.EmptyShare:F3}",
                    $"{each.ClassCoverage.Values.Min():F3}",
                }));
            Write(
                ["coverage by class", "events", .. level.Select(each => each.Method)],
                replay.ClassEvents.Select(string[] (seen) =>
                    [Terminal.Escape(seen.Key), $"{seen.Value}",
                        .. level.Select(each => each.ClassCoverage[seen.Key]?.ToString("F3", null) ?? "–")]));
        }

        terminal.Markup(
            $"Drift was detected in {100.0 * replay.Drift.Count(point => point.Detected) / replay.Drift.Length:F0}% of the windows.");
        foreach (string warning in replay.Warnings)
        {
            terminal.Markup($"[yellow]![/] Last window: {Terminal.Escape(warning)}");
        }
    }

    public void Show(SplitsResult splits)
    {
        terminal.Markup($"{splits.Splits} random splits of {splits.Events} events (seed {splits.Seed}), each tested on {splits.Tested}, "
            + $"score {splits.Score}.");
        terminal.Markup("Means, with interquartile ranges. The gap is a split's distance from the target.");
        foreach (IGrouping<double, SplitSummary> level in splits.Results.GroupBy(result => result.Alpha))
        {
            terminal.Markup($"\n[bold]Target coverage {1 - level.Key:0.000###}[/]");
            Write(
                ["method", "window", "coverage", "set size", "gap"],
                level.Select(each => new[] { each.Method, $"{each.Window}", Text(each.Coverage, "F3"), Text(each.MeanSetSize, "F2"),
                    $"{each.Gap.Mean:F3}" }));
        }
    }

    private static string Text(Spread spread, string format) =>
        $"{spread.Mean.ToString(format, null)} "
            + $"({spread.LowerQuartile.ToString(format, null)}–{spread.UpperQuartile.ToString(format, null)})";

    private void Write(string[] headings, IEnumerable<string[]> rows)
    {
        var table = new Table { Border = TableBorder.Rounded };
        foreach ((int at, string heading) in headings.Index())
        {
            table.AddColumn(new TableColumn(heading) { Alignment = at == 0 ? Justify.Left : Justify.Right });
        }

        foreach (string[] row in rows)
        {
            table.AddRow(row);
        }

        terminal.Write(table);
    }
}
