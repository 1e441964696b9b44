using StreamCal.Models.Loading;

namespace StreamCal.Streaming.Monitoring;

/// <summary>What the owner of a model tells the routes and the metrics of it. One thread writes, and any may read.</summary>
internal sealed class ModelMonitor(Model model, IModelCounters counters, Action disown) : IDisposable
{
    private volatile Model model = model;
    private volatile string? failure;
    private volatile int windowEvents;

    public Model Model { get => model; set => model = value; }

    public IModelCounters Counters { get; } = counters;

    public int WindowEvents { get => windowEvents; set => windowEvents = value; }

    /// <summary>Why the last solve gave no update, if it gave none.</summary>
    public string? Failure { get => failure; set => failure = value; }

    public void Dispose()
    {
        disown();
        Counters.Dispose();
    }
}
