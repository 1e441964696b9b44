using StreamCal.Contracts;
using StreamCal.Core;
using StreamCal.Streaming.Ingest;
using StreamCal.Worker.Hosting;
using StreamCal.Worker.Screen;

namespace StreamCal.Worker.Demo;

/// <summary>Sends the sample through the broker, with a few of its labels late, and scores the sets with all of them.</summary>
internal sealed class Show
{
    private const int Step = 100;
    private const int EventsPerLabel = 10;

    private readonly Service service;
    private readonly Sample sample;
    private readonly Terminal terminal;
    private readonly Calibrator calibrator;
    private readonly Scoreboard served;
    private readonly Scoreboard labelFree;
    private readonly Scoreboard frozen;

    public Show(Service service, Sample sample, Terminal terminal)
    {
        this.service = service;
        this.sample = sample;
        this.terminal = terminal;
        calibrator = sample.Model.NewCalibrator();
        ThresholdUpdate start = calibrator.Freeze().ToUpdate(Sample.Name, 0, default, default);
        served = new Scoreboard(start);
        labelFree = new Scoreboard(start);
        frozen = new Scoreboard(start);
    }

    private double Target => 1 - frozen.InForce.Levels[0].Alpha;

    public async Task PlayAsync(double messagesPerSecond, CancellationToken stop)
    {
        Introduce();
        using var sender = new Sender(service.Streaming.Kafka, service.Streaming.Topics.Predictions, Sample.Name);
        served.InForce = await UpdateAsync(sent: 0, stop);
        for (int sent = Step; sent <= sample.Events.Length; sent += Step)
        {
            Range step = (sent - Step)..sent;
            served.Serve(sample.Events[step]);
            labelFree.Serve(sample.Events[step]);
            frozen.Serve(sample.Events[step]);
            await sender.SendAsync(WithLateLabels(step), _ => 1 / messagesPerSecond, stop);

            Range window = Math.Max(0, sent - sample.Model.Window)..sent;
            served.InForce = await UpdateAsync(sent, stop);
            labelFree.InForce = calibrator.Calibrate(sample.Events[window], stop).ToUpdate(Sample.Name, sent, default, default);
            ShowStep(window);
        }

        Conclude();
    }

    /// <summary>A few labels of the step before, and then this step's events.</summary>
    private byte[][] WithLateLabels(Range step)
    {
        IEnumerable<WindowEvent> earlier = sample.Events.Take(step.Start.Value).TakeLast(Step);
        return [.. earlier.Where((_, at) => at % EventsPerLabel == 0).Select(sample.LabelOf), .. sample.Messages[step]];
    }

    private async Task<ThresholdUpdate> UpdateAsync(int sent, CancellationToken stop)
    {
        while (true)
        {
            if (service.LatestUpdate(Sample.Name) is { } update && update.Sequence >= sent)
            {
                return update;
            }

            await Task.Delay(5, stop);
        }
    }

    private void Introduce()
    {
        terminal.WriteLine($"{terminal.Paint(Tone.Bold, "StreamCal demo")}: a land-cover classifier whose traffic drifts.\n");
        terminal.WriteLine($"  Dashboard  {terminal.Paint(Tone.Bold, service.Urls.First())}");
        terminal.WriteLine($"  Broker     {service.Streaming.Kafka.Brokers} (embedded; nothing outlives this process)\n");
        terminal.WriteLine($"""
            Each prediction gets a set of classes, which should hold the true one {Target * 100:F0}% of
            the time. StreamCal needs no labels for that. Here it gets one in {EventsPerLabel}, late, so
            that it can also measure coverage. The last two columns use every label: the
            coverage that the newest {sample.Model.Window} events were really served at, by StreamCal and
            by a frozen threshold that is never updated.

            """);
        terminal.WriteLine(terminal.Paint(Tone.Bold, "                                    set  coverage              really served"));
        terminal.WriteLine(terminal.Paint(Tone.Bold, "events  phase             status   size  estimated   measured StreamCal frozen"));
    }

    private void ShowStep(Range window)
    {
        int sent = window.End.Value;
        Level level = served.InForce.Levels[0];
        terminal.WriteLine($"{sent,6}  {Sample.Phases[(sent - 1) / sample.PhaseLength],-16}  {terminal.Status(served.InForce.Status)} "
            + $"{level.MeanSetSize,4:F2}  {Cells.Interval(level.Coverage)} {Cells.Share(level.Measured?.Coverage),8} "
            + $"{Judged(served, window, 9)} {Judged(frozen, window, 6)}");
        if (served.InForce is { Status: UpdateStatus.Degraded, Findings: [Finding gravest, ..] })
        {
            terminal.WriteText($"{gravest.Code}: {gravest.Message}", bullet: "        ! ");
        }
    }

    private void Conclude()
    {
        terminal.WriteLine();
        terminal.WriteLine(terminal.Paint(Tone.Bold, $"{"Really served",-18} {"StreamCal",16} {"StreamCal",11}"));
        terminal.WriteLine(terminal.Paint(Tone.Bold, $"{$"(target {Target:F3})",-18} {"few labels",16} {"no labels",11} {"frozen",8}"));
        ShowTotal("all events", ..);
        foreach ((int at, string phase) in Sample.Phases.Index())
        {
            ShowTotal($"  {phase}", (at * sample.PhaseLength)..((at + 1) * sample.PhaseLength));
        }
    }

    private void ShowTotal(string name, Range events) =>
        terminal.WriteLine($"{name,-18} {Judged(served, events, 16)} {Judged(labelFree, events, 11)} {Judged(frozen, events, 8)}");

    private string Judged(Scoreboard board, Range events, int width)
    {
        double coverage = board.CoverageOf(events);
        Tone tone = (Target - coverage) switch
        {
            <= 0.025 => Tone.Good,
            <= 0.045 => Tone.Warning,
            _ => Tone.Bad,
        };
        return terminal.Paint(tone, Cells.Share(coverage).PadLeft(width));
    }
}
