using StreamCal.Contracts;
using StreamCal.Core;
using StreamCal.Evaluation;
using StreamCal.Streaming.Ingest;
using StreamCal.Worker.Screen;

namespace StreamCal.Worker.Demo;

/// <summary>Sends the sample through the broker, and scores each update with the labels that the worker never sees.</summary>
internal sealed class Show(Service service, Sample sample, Terminal terminal)
{
    private const int Step = 100;

    private readonly PredictionRule frozen = new(sample.Model.NewCalibrator().Freeze().ToUpdate(Sample.Name, 0, default, default));

    private double Target => 1 - frozen.Level.Alpha;

    public async Task PlayAsync(double eventsPerSecond, CancellationToken stop)
    {
        Introduce();
        using var sender = new Sender(service.Parts.Cluster.Kafka, service.Parts.Cluster.Topics.Predictions, Sample.Name);
        int phaseLength = sample.Events.Length / Sample.Phases.Count;
        List<(double Followed, double Frozen)> ends = [];
        for (int sent = Step; sent <= sample.Events.Length; sent += Step)
        {
            await sender.SendAsync(sample.Messages[(sent - Step)..sent], _ => 1 / eventsPerSecond, stop);
            ThresholdUpdate update = await UpdateAsync(sent, stop);
            WindowEvent[] window = sample.Events[Math.Max(0, sent - sample.Model.Window)..sent];
            (double followed, double fixedOnce) = (Coverage(new PredictionRule(update), window), Coverage(frozen, window));
            Level level = update.Levels[0];
            terminal.Markup($"{sent,6}  {Sample.Phases[(sent - 1) / phaseLength],-16}  {UpdateTable.Status(update.Status)} "
                + $"{UpdateTable.Threshold(level.Threshold),9} {level.MeanSetSize,5:F2}  {UpdateTable.Interval(level.Coverage)}    "
                + $"{Judged(followed)}  {Judged(fixedOnce)}");
            ends.AddRange(sent % phaseLength == 0 ? [(followed, fixedOnce)] : []);
        }

        terminal.Markup($"\n[bold]{$"Real coverage (target {Target:F3})",-30} StreamCal  frozen[/]");
        foreach ((string phase, (double followed, double fixedOnce)) in Sample.Phases.Zip(ends))
        {
            terminal.Markup($"{phase,-30}     {Judged(followed)}   {Judged(fixedOnce)}");
        }
    }

    private double Coverage(PredictionRule rule, WindowEvent[] events)
    {
        var tally = new Tally(sample.Model.Schema.Classes.Count);
        Array.ForEach(events, item => tally.Judge(rule, item));
        return tally.Coverage;
    }

    private void Introduce()
    {
        terminal.Markup("[bold]StreamCal demo[/]: a land-cover classifier whose traffic drifts.\n");
        terminal.Markup($"  Dashboard  [bold]{service.Urls.First()}[/]");
        terminal.Markup($"  Broker     {service.Parts.Cluster.Kafka.Brokers} (embedded; nothing outlives this process)\n");
        terminal.Markup($"The sets should hold the true label {Target * 100:F0}% of the time. The worker sees no labels.");
        terminal.Markup("The last two columns use them: the window's real coverage, with StreamCal's");
        terminal.Markup("threshold and with a frozen one that is never updated.\n");
        terminal.Markup($"[bold]{"set",49}  estimated    real coverage[/]");
        terminal.Markup("[bold]events  phase             status   threshold  size  coverage     updated frozen[/]");
    }

    private string Judged(double coverage) =>
        $"[{(Target - coverage) switch { <= 0.025 => "green", <= 0.045 => "yellow", _ => "red" }}]{coverage:F3}[/]";

    private async Task<ThresholdUpdate> UpdateAsync(int sent, CancellationToken stop)
    {
        while (!(service.Parts.Board.Find(Sample.Name)?.Update.Sequence >= sent))
        {
            await Task.Delay(5, stop);
        }

        return service.Parts.Board.Find(Sample.Name)!.Update;
    }
}
