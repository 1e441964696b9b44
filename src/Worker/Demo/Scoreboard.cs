using StreamCal.Contracts;
using StreamCal.Core;

namespace StreamCal.Worker.Demo;

/// <summary>Whether each event's set held its true label, under the threshold that was in force when the event came.</summary>
internal sealed class Scoreboard(ThresholdUpdate first)
{
    private readonly List<bool> covered = [];

    public ThresholdUpdate InForce { get; set; } = first;

    public void Serve(IEnumerable<WindowEvent> events)
    {
        var rule = new PredictionRule(InForce);
        covered.AddRange(events.Select(item => rule.Predict(item.Probabilities.Span, item.Draw).Contains(item.Label!.Value)));
    }

    public double CoverageOf(Range events) => covered.Take(events).Average(hit => hit ? 1.0 : 0);
}
