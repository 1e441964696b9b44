using MathNet.Numerics.Statistics;
using StreamCal.Contracts;
using StreamCal.Core;
using StreamCal.Evaluation.Playback;
using StreamCal.Formats;
using StreamCal.Models.Findings;
using StreamCal.Models.Loading;
using StreamCal.Models.Windows;

namespace StreamCal.Evaluation;

/// <summary>
/// The paper's protocol: calibrate on a random part of the events, test on another, and repeat. Every method gets the same parts.
/// </summary>
internal sealed class Splits(Model model, Contender[] contenders, int[] sizes, int count, int seed)
{
    private const int MaxTested = 1_000;
    private const int MinTested = 20;
    private const int MaxValuesInMemory = 250_000_000;
    private const string Caveat = "Shuffling removes any order in time. To see how drift is followed, evaluate without --splits.";


    // Any row can be drawn, so the count of discards reaches as far back as it can.
    private readonly DiscardTally discards = new(Limits.Window);
    private readonly List<LabelledEvent> gathered = [];
    private volatile int done;

    public double Progress => (double)done / count;

    public void Gather(IEnumerable<FileRow> rows)
    {
        int limit = MaxValuesInMemory / (model.Schema.FeatureNames.Length + (2 * model.Schema.Classes.Count) + 100);
        foreach (FileRow row in rows)
        {
            discards.Count(row.Item is null ? Outcome.Rejected : Outcome.Accepted);
            if (row.Item is { } item)
            {
                gathered.Add(new LabelledEvent(new WindowEntry(item, default)));
            }

            if (gathered.Count > limit)
            {
                throw new InputException($"--splits: The limit is {limit:N0} events of this width. Give a sample of them.");
            }
        }
    }

    public SplitsResult Run()
    {
        LabelledEvent[] events = [.. gathered];
        int tested = CountTested();
        var random = new Random(seed);
        List<Trial> trials = [];
        for (; done < count; done++)
        {
            random.Shuffle(events);
            LabelledEvent[] test = [.. events.Where(item => item.HasLabel).TakeLast(tested)];
            LabelledEvent[] others = [.. events.Except(test).Take(sizes.Max())];
            trials.AddRange(sizes.SelectMany(size => contenders.SelectMany(contender => Try(contender, others[..size], test))));
        }

        SplitSummary[] results = [.. trials.GroupBy(trial => (trial.Method, trial.Window, trial.Alpha)).Select(Summarise)];
        Standing[] standings = [.. results.Where(each => each.Alpha == results[0].Alpha)
            .Select(each => new Standing(each.Method, each.Window, each.Coverage.Mean, each.Gap.Mean, each.MeanSetSize.Mean))];
        var comparison = new Comparison(model.Settings, contenders, standings, tested);
        return new SplitsResult(events.Length, count, seed, tested, model.Settings.Score, results)
        {
            Model = model.Name,
            Verdict = comparison.ToVerdict([Caveat]),
            Findings = comparison.Findings,
        };
    }

    private int CountTested()
    {
        int spare = gathered.Count - sizes.Max();
        if (spare < MinTested)
        {
            throw new InputException(
                $"--events: There are {gathered.Count} events, too few for a window of {sizes.Max()} and {MinTested} to test on. "
                    + "Lower --window.");
        }

        // Where labels are scarce, half are left for the windows of the supervised yardstick.
        int labelled = gathered.Count(item => item.HasLabel);
        int testable = labelled == gathered.Count ? labelled : labelled / 2;
        if (testable < MinTested)
        {
            throw new InputException($"--events: {labelled} events have a label, and splits take {2 * MinTested}. Fill in more.");
        }

        return Math.Min(MaxTested, Math.Min(spare, testable));
    }

    private IEnumerable<Trial> Try(Contender contender, LabelledEvent[] window, LabelledEvent[] test)
    {
        ThresholdUpdate update = contender.Solve(window, discards.Snapshot());
        foreach (Level level in update.Levels)
        {
            var rule = new PredictionRule(update, level.Alpha);
            var tally = new Tally(update.Classes.Count);
            foreach (WindowEvent item in test.Select(each => each.Labelled.Item.Event))
            {
                tally.Judge(rule, item, model.SegmentOf(item));
            }

            yield return new Trial(contender.Name, window.Length, level.Alpha, tally.Coverage, tally.MeanSetSize);
        }
    }

    private static SplitSummary Summarise(IGrouping<(string Method, int Window, double Alpha), Trial> trials) => new(
        trials.Key.Method,
        trials.Key.Window,
        trials.Key.Alpha,
        SpreadOf(trials.Select(trial => trial.Coverage)),
        SpreadOf(trials.Select(trial => trial.MeanSetSize)),
        SpreadOf(trials.Select(trial => Math.Abs(trial.Coverage - (1 - trial.Alpha)))));

    private static Spread SpreadOf(IEnumerable<double> values) =>
        new(values.Average(), values.QuantileCustom(0.25, QuantileDefinition.R7), values.QuantileCustom(0.75, QuantileDefinition.R7));

    private sealed record Trial(string Method, int Window, double Alpha, double Coverage, double MeanSetSize);
}
