using Prometheus;
using StreamCal.Models.Loading;
using StreamCal.Models.Windows;

namespace StreamCal.Streaming.Monitoring;

/// <summary>What the owner of a model tells the routes and Prometheus. Disposing it takes the model's series off this worker.</summary>
internal sealed class ModelMonitor(
    Model model, Counter.Child[] outcomes, Counter.Child missing, Counter.Child failures, Histogram.Child durations, Action disown)
        : IDisposable
{
    private const int ManyInARow = 10;

    private volatile Model model = model;
    private volatile string? failure;
    private volatile int windowEvents;
    private long unusableInARow;

    public Model Model { get => model; set => model = value; }

    public int WindowEvents { get => windowEvents; set => windowEvents = value; }

    /// <summary>Why the last solve failed, if it did.</summary>
    public string? Failure => failure;

    /// <summary>Says at once what a stale status would say only later.</summary>
    public string? Warning => Volatile.Read(ref unusableInARow) is >= ManyInARow and var count
        ? $"The last {count:N0} events were all rejected or unpaired, so the thresholds do not follow them."
        : null;

    public void Count(Outcome outcome, int missingFeatures = 0)
    {
        outcomes[(int)outcome].Inc();
        Volatile.Write(ref unusableInARow, outcome is Outcome.Rejected or Outcome.Unpaired ? unusableInARow + 1 : 0);
        if (missingFeatures > 0)
        {
            missing.Inc(missingFeatures);
        }
    }

    public void Solved(double seconds)
    {
        failure = null;
        durations.Observe(seconds);
    }

    public void Failed(string reason)
    {
        failure = reason;
        failures.Inc();
    }

    public void Dispose()
    {
        disown();
        Array.ForEach<ChildBase>([.. outcomes, missing, failures, durations], series => series.Remove());
    }
}
