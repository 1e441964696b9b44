using System.Collections.Concurrent;
using StreamCal.Models.Loading;

namespace StreamCal.Streaming.Monitoring;

/// <summary>The models whose windows this worker keeps.</summary>
internal sealed class OwnedModels(IStreamMetrics metrics)
{
    private readonly ConcurrentDictionary<string, ModelMonitor> monitors = new();

    public ICollection<ModelMonitor> All => monitors.Values;

    /// <summary>Null if another worker owns the model.</summary>
    public ModelMonitor? Find(string model) => monitors.GetValueOrDefault(model);

    /// <summary>The model is this worker's until its monitor is disposed of.</summary>
    public ModelMonitor Own(Model model)
    {
        string name = model.Name;
        var monitor = new ModelMonitor(model, metrics.CountersOf(name), () => monitors.TryRemove(name, out _));
        monitors[name] = monitor;
        return monitor;
    }
}
