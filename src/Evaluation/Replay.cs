using System.Runtime.CompilerServices;
using StreamCal.Contracts;
using StreamCal.Core;
using StreamCal.Evaluation.Playback;
using StreamCal.Formats;
using StreamCal.Models.Loading;

namespace StreamCal.Evaluation;

/// <summary>
/// Plays events in order as the service would get them, and judges each that has a label by the thresholds in force before it came.
/// </summary>
internal sealed class Replay(Model model, Contender[] contenders, int size)
{
    // How far under the target a class or a segment may be before the verdict names it, as for the findings on them.
    private const double ClassMargin = 0.15;
    private const double SegmentMargin = 0.05;

    private readonly FileWindow window = new(size, model.Settings.MaxAge);
    private readonly ConditionalWeakTable<WindowEvent, LabelledEvent> copies = [];
    private readonly OrderedDictionary<(string Method, double Alpha), Track> tracks = [];
    private readonly List<DriftPoint> drift = [];
    private readonly int every = model.Settings.EveryFor(size);
    private readonly int first = Math.Min(size, model.Settings.MinEvents);
    private IReadOnlyList<string> warnings = [];

    private bool IsDue => window.Counted == first || (window.Counted > first && window.Counted % every == 0);

    public ReplayResult Run(IEnumerable<FileRow> rows)
    {
        // A solve waits for the next row, so that none is made after the last.
        bool isPending = false;
        foreach (FileRow row in rows)
        {
            if (isPending)
            {
                Solve();
            }

            bool entered = window.Add(row);
            if (entered && row.Item?.Event is { Label: not null } labelled)
            {
                Judge(labelled);
            }

            isPending = entered && IsDue;
        }

        CheckJudged();
        foreach (Track track in tracks.Values)
        {
            track.EndStep(window.Counted);
        }

        return Result();
    }

    private void Judge(WindowEvent item)
    {
        string? segment = model.SegmentOf(item);
        foreach (Track track in tracks.Values)
        {
            track.Judge(item, segment);
        }
    }

    private void Solve()
    {
        LabelledEvent[] events =
            Array.ConvertAll(window.Snapshot(), entry => copies.GetValue(entry.Item.Event, _ => new LabelledEvent(entry)));
        foreach (Contender contender in contenders)
        {
            ThresholdUpdate update = contender.Solve(events, window.Discards);
            if (contender == contenders[0])
            {
                drift.Add(new DriftPoint(window.Counted, update.Drift.Detected, update.Drift.PValue, update.Drift.NovelShare));
                warnings = update.Warnings;
            }

            foreach (Level level in update.Levels)
            {
                TrackOf(contender.Name, level.Alpha).Follow(update, window.Counted);
            }
        }
    }

    private Track TrackOf(string method, double alpha)
    {
        if (!tracks.TryGetValue((method, alpha), out Track? track))
        {
            track = new Track(method, alpha, model.Reservoir.Classes.Count);
            tracks.Add((method, alpha), track);
        }

        return track;
    }

    private void CheckJudged()
    {
        if (window.Counted <= first)
        {
            throw new InputException(
                $"--events: There are {window.Counted} events, and the first threshold takes {first}. Give more, or lower --window.");
        }

        if (tracks.Values.First().Tally.Events == 0)
        {
            throw new InputException(
                $"--events: No event after the first {first} has a label, so none can be judged. Fill in some, or lower --window.");
        }
    }

    private ReplayResult Result()
    {
        IReadOnlyList<string> classes = model.Reservoir.Classes;
        Tally tally = tracks.Values.First().Tally;
        MethodResult[] results = [.. tracks.Values.Select(track => track.Result(classes, Math.Max(1, size / every)))];
        Dictionary<string, long> classEvents = classes.Index().ToDictionary(each => each.Item, each => tally.ByClass[each.Index].Events);
        Dictionary<string, long> segmentEvents = tally.BySegment.ToDictionary(each => each.Key, each => each.Value.Events);

        MethodResult[] atFirstAlpha = [.. results.Where(each => each.Alpha == results[0].Alpha)];
        Standing[] standings = [.. atFirstAlpha.Select(each => new Standing(each.Method, size, each.Coverage, each.Gap, each.MeanSetSize))];
        var comparison = new Comparison(model.Settings, contenders, standings, tally.Events);
        MethodResult best = atFirstAlpha.First(each => each.Method == comparison.Best.Method);
        CalibrationSettings settings = model.Settings.Calibration;
        string[] remarks =
        [
            .. Shortfalls(comparison, best.ClassCoverage, classEvents, ClassMargin, "class", settings.PerClass),
            .. Shortfalls(comparison, best.SegmentCoverage, segmentEvents, SegmentMargin, "segment", settings.PerSegment),
        ];

        DriftPoint[] points = [.. drift.Chunk(Track.StrideFor(drift.Count)).Select(some => some[^1])];
        string score = model.Settings.Score;
        return new ReplayResult(
            window.Counted, tally.Events, size, every, score, classEvents, settings.SegmentBy, segmentEvents, results, points, warnings)
        {
            Model = model.Name,
            Verdict = comparison.ToVerdict(remarks),
            Findings = comparison.Findings,
        };
    }

    /// <summary>A remark on the classes or segments that fell well short, if any did.</summary>
    private static IEnumerable<string> Shortfalls(
        Comparison comparison,
        Dictionary<string, double?> coverage,
        Dictionary<string, long> events,
        double margin,
        string kind,
        bool hasOwnThresholds)
    {
        string[] names = [.. coverage.Keys.Where(name => comparison.IsUnder(coverage[name], events[name], margin))];
        if (names.MinBy(name => coverage[name]) is not { } worst)
        {
            yield break;
        }

        string others = names.Length > 1 ? $", and {names.Length - 1} more fell well short" : "";
        string cure = hasOwnThresholds ? "Try a larger --window." : $"If each {kind} must be covered, evaluate again with --per-{kind}.";
        yield return $"The {kind} {Wording.Quote(worst)} got only {Comparison.Percent(coverage[worst]!.Value)}{others}. {cure}";
    }
}
