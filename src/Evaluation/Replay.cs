using System.Runtime.CompilerServices;
using StreamCal.Contracts;
using StreamCal.Core;
using StreamCal.Formats;
using StreamCal.Formats.Events;
using StreamCal.Models.Loading;
using StreamCal.Models.Windows;

namespace StreamCal.Evaluation;

/// <summary>
/// Plays events in order as the service would get them, and judges each by the thresholds that were in force before it came.
/// </summary>
internal sealed class Replay(Model model, Contender[] contenders, int size)
{
    private readonly RollingWindow window = new(size, model.Settings.MaxAge);
    private readonly ConditionalWeakTable<WindowEvent, LabelledEvent> pairs = [];
    private readonly List<Track> tracks = [];
    private readonly List<(long Events, DriftReport Drift)> drift = [];
    private readonly int every = model.Settings.EveryFor(size), first = Math.Min(size, model.Settings.MinEvents);
    private IReadOnlyList<string> warnings = [];
    private long counted;

    public ReplayResult Run(IEnumerable<DecodedEvent> events)
    {
        bool due = false;
        foreach (DecodedEvent item in events)
        {
            if (due)
            {
                Solve();
            }

            due = window.Add(item, DateTimeOffset.MaxValue) == Outcome.Accepted && Count(item.Event);
        }

        if (tracks is [] or [{ Tally.Events: 0 }, ..])
        {
            throw new InputException(
                $"--events: There are {counted} events, and the first threshold takes {first}. Give more, or lower --window.");
        }

        tracks.ForEach(track => track.EndStep(counted));
        IReadOnlyList<string> classes = model.Reservoir.Classes;
        int stride = Track.StrideFor(drift.Count);
        return new ReplayResult(
            counted,
            tracks[0].Tally.Events,
            size,
            every,
            model.Settings.Score,
            classes.Index().ToDictionary(each => each.Item, each => tracks[0].Tally.EventsOf(each.Index)),
            [.. tracks.Select(track => track.Result(classes, Math.Max(1, size / every)))],
            [.. drift.Chunk(stride).Select(
                some => new DriftPoint(some[^1].Events, some[^1].Drift.Detected, some[^1].Drift.PValue, some[^1].Drift.NovelShare))],
            warnings);
    }

    private bool Count(WindowEvent item)
    {
        foreach (Track track in tracks)
        {
            track.Judge(item);
        }

        return ++counted == first || (counted > first && counted % every == 0);
    }

    private void Solve()
    {
        LabelledEvent[] events =
            Array.ConvertAll(window.Snapshot(), entry => pairs.GetValue(entry.Item.Event, item => new LabelledEvent(item)));
        int at = 0;
        foreach (Contender contender in contenders)
        {
            ThresholdUpdate update = contender.Solve(events);
            if (at == 0)
            {
                drift.Add((counted, update.Drift));
                warnings = update.Warnings;
            }

            foreach (Level level in update.Levels)
            {
                if (at == tracks.Count)
                {
                    tracks.Add(new Track(contender.Name, level.Alpha, update.Classes.Count));
                }

                tracks[at++].Follow(update, counted);
            }
        }
    }
}
