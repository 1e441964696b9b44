using MathNet.Numerics.Statistics;
using StreamCal.Contracts;
using StreamCal.Formats;
using StreamCal.Models.Loading;

namespace StreamCal.Evaluation;

/// <summary>
/// The paper's protocol: calibrate on a random part of the events, test on another, and repeat. Every method gets the same parts.
/// </summary>
internal sealed class Splits(Model model, Contender[] contenders, int[] sizes, int count, int seed)
{
    private const int MostTested = 1_000, FewestTested = 20;

    private volatile int done;

    public double Progress => (double)done / count;

    public SplitsResult Run(LabelledEvent[] events)
    {
        int tested = Math.Min(MostTested, events.Length - sizes.Max());
        if (tested < FewestTested)
        {
            throw new InputException(
                $"--events: There are {events.Length} events, too few for a window of {sizes.Max()} and {FewestTested} to test on. "
                    + "Lower --window.");
        }

        var random = new Random(seed);
        List<(string Method, int Window, double Alpha, double Coverage, double Size)> trials = [];
        for (; done < count; done++)
        {
            random.Shuffle(events);
            foreach ((int size, Contender contender) in sizes.SelectMany(size => contenders.Select(contender => (size, contender))))
            {
                ThresholdUpdate update = contender.Solve(events[..size]);
                foreach (Level level in update.Levels)
                {
                    (PredictionRule rule, Tally tally) = (new(update, level.Alpha), new(update.Classes.Count));
                    Array.ForEach(events[^tested..], item => tally.Judge(rule, item.Labelled));
                    trials.Add((contender.Name, size, level.Alpha, tally.Coverage, tally.MeanSetSize));
                }
            }
        }

        return new SplitsResult(events.Length, count, seed, tested, model.Settings.Score, [.. trials
            .GroupBy(trial => (trial.Method, trial.Window, trial.Alpha))
            .Select(same => new SplitSummary(
                same.Key.Method,
                same.Key.Window,
                same.Key.Alpha,
                SpreadOf(same.Select(trial => trial.Coverage)),
                SpreadOf(same.Select(trial => trial.Size)),
                SpreadOf(same.Select(trial => Math.Abs(trial.Coverage - (1 - trial.Alpha))))))]);
    }

    private static Spread SpreadOf(IEnumerable<double> values) =>
        new(values.Average(), values.QuantileCustom(0.25, QuantileDefinition.R7), values.QuantileCustom(0.75, QuantileDefinition.R7));
}
