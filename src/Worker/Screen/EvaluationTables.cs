using StreamCal.Evaluation;

namespace StreamCal.Worker.Screen;

/// <summary>Prints an evaluation. The verdict comes last, where a terminal leaves the eye.</summary>
internal sealed class EvaluationTables(Terminal terminal)
{
    public void Show(EvaluationResult result)
    {
        if (result is ReplayResult replay)
        {
            ShowReplay(replay);
        }
        else
        {
            ShowSplits((SplitsResult)result);
        }

        terminal.WriteText("Coverage is the share of sets that held the true label, and the gap is how far from the target it typically "
            + "was. frozen is never updated, naive trusts the model's probabilities, and supervised is given its window's labels.");
        ShowFindings(result);
        ShowVerdict(result.Verdict);
    }

    private static string Text(Spread spread, string format) =>
        $"{spread.Mean.ToString(format, null)} "
            + $"({spread.LowerQuartile.ToString(format, null)}–{spread.UpperQuartile.ToString(format, null)})";

    private void ShowReplay(ReplayResult replay)
    {
        double drifted = replay.Drift.Average(point => point.Detected ? 1.0 : 0);
        terminal.WriteText($"Model {replay.Model}: {replay.Judged} of {replay.Events} events judged by their labels, each under the "
            + $"threshold in force before it came. Window {replay.Window}, solved every {replay.Every} events, score {replay.Score}. "
            + $"{drifted * 100:F0}% of the windows differed from the reservoir.");
        foreach (IGrouping<double, MethodResult> level in replay.Results.GroupBy(result => result.Alpha))
        {
            ShowTarget(level.Key);
            terminal.WriteTable(["method", "coverage", "gap", "set size", "empty sets", "worst class"], level.Select(Row));
            ShowGroups("class", replay.ClassEvents, [.. level], each => each.ClassCoverage);
            if (replay.SegmentBy is { } feature)
            {
                ShowGroups(feature, replay.SegmentEvents, [.. level], each => each.SegmentCoverage);
            }
        }

        static string[] Row(MethodResult each) =>
        [
            each.Method,
            Cells.Share(each.Coverage),
            Cells.Share(each.Gap),
            $"{each.MeanSetSize:F2}",
            Cells.Share(each.EmptyShare),
            Cells.Share(each.ClassCoverage.Values.Min()),
        ];
    }

    private void ShowGroups(
        string kind, Dictionary<string, long> events, MethodResult[] results, Func<MethodResult, Dictionary<string, double?>> coverageOf)
    {
        string[] Row(string name) => [name, $"{events[name]}", .. results.Select(each => Cells.Share(coverageOf(each)[name]))];
        IEnumerable<string> worstFirst = events.Keys.OrderBy(name => coverageOf(results[0])[name] ?? double.MaxValue);
        terminal.WriteTable([$"coverage by {kind}", "events", .. results.Select(each => each.Method)], worstFirst.Select(Row));
    }

    private void ShowSplits(SplitsResult splits)
    {
        terminal.WriteText($"Model {splits.Model}: {splits.Splits} random splits of {splits.Events} events (seed {splits.Seed}), "
            + $"each tested on {splits.Tested}, score {splits.Score}. Figures are means, with interquartile ranges.");
        foreach (IGrouping<double, SplitSummary> level in splits.Results.GroupBy(result => result.Alpha))
        {
            ShowTarget(level.Key);
            terminal.WriteTable(["method", "window", "coverage", "set size", "gap"], level.Select(Row));
        }

        static string[] Row(SplitSummary each) =>
            [each.Method, $"{each.Window}", Text(each.Coverage, "F3"), Text(each.MeanSetSize, "F2"), Cells.Share(each.Gap.Mean)];
    }

    private void ShowTarget(double alpha)
    {
        terminal.WriteLine();
        terminal.WriteText($"Target coverage {1 - alpha:0.000###}", Tone.Bold);
    }

    private void ShowFindings(EvaluationResult result)
    {
        terminal.WriteLine();
        terminal.WriteText(result.Findings.Length == 0 ? "No findings." : $"Findings of {result.Verdict.Method}", Tone.Bold);
        foreach (FindingResult finding in result.Findings)
        {
            string text = $"{finding.Code}, in {finding.Share * 100:0.#}% of the updates: {finding.Message}";
            terminal.WriteText(text, Cells.ToneOf(finding.Status), bullet: "! ");
        }
    }

    private void ShowVerdict(Verdict verdict)
    {
        terminal.WriteLine();
        terminal.WriteText(verdict.Headline, Tone.Bold);
        foreach (string reason in verdict.Reasons)
        {
            terminal.WriteText(reason, bullet: "- ");
        }

        terminal.WriteText("The settings behind this verdict, for model.json, beside any others that this run had:", bullet: "- ");
        terminal.WriteLine($"  {verdict.Settings.ToJsonString()}");
    }
}
