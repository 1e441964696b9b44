using StreamCal.Contracts;
using StreamCal.Core;

namespace StreamCal.Worker.Screen;

/// <summary>One update in words: what its coverage rests on, drift, classes, segments and findings.</summary>
internal sealed class UpdateSummary(Terminal terminal, ThresholdUpdate update)
{
    private const int MaxGroups = 12;
    private const int MaxNameWidth = 40;

    public void Show()
    {
        terminal.WriteLine();
        terminal.WriteText($"Coverage is the share of sets that hold the true label. {Assumption()}");
        terminal.WriteLine();
        ShowDrift();
        foreach (Level level in update.Levels)
        {
            ShowLevel(level);
        }

        terminal.WriteLine();
        terminal.WriteText(update.Findings.Count == 0 ? "No findings." : "Findings", Tone.Bold);
        foreach (Finding finding in update.Findings)
        {
            terminal.WriteText($"{finding.Code}: {finding.Message}", Cells.ToneOf(finding.Status), bullet: "! ");
        }
    }

    private string Assumption() => update.Levels[0].Coverage.Basis switch
    {
        CoverageBasis.HeldOut => "The estimate needs no labels. It holds while features mean what they did in the reservoir.",
        CoverageBasis.LossBudget => "The range needs no labels. It holds while the model's mean loss is within 'loss'.",
        CoverageBasis.Supervised => "The range rests on the window's true labels. It holds for later events that are like them.",
        _ => "The range needs no labels. It holds while they are drawn like the reservoir's rows.",
    };

    private void ShowDrift()
    {
        DriftReport drift = update.Drift;
        string verb = drift.Detected ? "differs" : "does not differ";
        terminal.WriteText($"The last window {verb} from the reservoir (p = {drift.PValue:G2}). "
            + $"{drift.NovelShare * 100:F1}% of its events are unlike any row there.");
        if (drift.Detected && drift.Features.Count > 0)
        {
            IEnumerable<string> moved = drift.Features.Select(feature => $"{feature.Name} {feature.Shift:+0.00;-0.00}");
            terminal.WriteText($"Moved most, in standard deviations: {string.Join(", ", moved)}.");
        }
    }

    private void ShowLevel(Level level)
    {
        terminal.WriteLine();
        terminal.WriteText($"Target coverage {1 - level.Alpha:0.000###}", Tone.Bold);
        if (level.EmptyShare is { } empty)
        {
            terminal.WriteText($"{empty * 100:F1}% of the window's sets are empty.");
        }

        if (level.Measured is { } measured)
        {
            terminal.WriteText($"Measured by the newest {measured.Labels} labels: {measured.Coverage:F3} "
                + $"(95% interval {measured.Lower:F3}–{measured.Upper:F3}).");
        }

        if (level.Correction is { } correction)
        {
            terminal.WriteText($"To make up for what the labels show, the threshold aims at {1 - level.Alpha + correction:F3}.");
        }

        if (level.ClassCoverage is not null || level.ClassThresholds is not null)
        {
            ShowGroups("class", [.. update.Classes.Select((name, at) => ClassGroup(level, name, at))]);
        }

        if (level.Segments is { Count: > 0 } segments)
        {
            ShowGroups(update.SegmentBy ?? "segment", [.. segments.Select(each => SegmentGroup(each.Key, each.Value))]);
        }
    }

    private static Group ClassGroup(Level level, string name, int at) =>
        new(name, level.ClassCoverage?[at], level.ClassThresholds is { } each ? $"threshold {Cells.Threshold(each[at])}" : "");

    private static Group SegmentGroup(string name, SegmentLevel segment)
    {
        string threshold = segment.Threshold is { } own ? $", threshold {Cells.Threshold(own)}" : "";
        return new Group(name, segment.Coverage, $"{segment.Events} events{threshold}");
    }

    private void ShowGroups(string kind, Group[] groups)
    {
        Group[] shown = [.. groups.OrderBy(group => group.Coverage ?? double.MaxValue).Take(MaxGroups)];
        string rest = groups.Length > shown.Length ? $" ({shown.Length} of {groups.Length}; --json has them all)" : "";
        terminal.WriteText($"Estimated coverage by {kind}, the lowest first{rest}:");
        int width = Math.Min(MaxNameWidth, shown.Max(group => group.Name.Length));
        foreach (Group group in shown)
        {
            terminal.WriteLine($"  {Cells.Share(group.Coverage),5}  {Wording.Plain(group.Name).PadRight(width)}  {group.Note}".TrimEnd());
        }
    }

    private sealed record Group(string Name, double? Coverage, string Note);
}
