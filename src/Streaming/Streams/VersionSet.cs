using StreamCal.Models.Loading;
using StreamCal.Streaming.Catalogues;
using StreamCal.Streaming.Checkpoints;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Streams;

/// <summary>The state of each version of one model, kept in step with the catalogue.</summary>
internal sealed class VersionSet(
    ModelVersions model, OwnedModels ownedModels, IStreamMetrics metrics, ILogger<VersionState> versionLog) : IDisposable
{
    private readonly Dictionary<string, VersionState> states = [];
    private IModelCounters? sharedCounters;

    public ModelVersions Model { get; private set; } = model;

    public IEnumerable<VersionState> All => states.Values;

    /// <summary>For messages whose version is unknown. They count under the model's plain name if it has several versions.</summary>
    public IModelCounters Counters =>
        Model.Default is { } usual ? Of(usual).Monitor.Counters : sharedCounters ??= metrics.CountersOf(Model.Name);

    public VersionState Of(Model version) => states[version.Name];

    /// <summary>Adds, reloads and drops versions to match the catalogue. Those that are added take their state from a checkpoint.</summary>
    public void Follow(ModelVersions latest, IReadOnlyDictionary<string, ModelState>? restored = null)
    {
        Model = latest;
        if (latest.Default is not null)
        {
            DisposeSharedCounters();
        }

        foreach (VersionState gone in All.ExceptBy(latest.All.Select(version => version.Name), state => state.Model.Name).ToArray())
        {
            states.Remove(gone.Model.Name);
            gone.Dispose();
        }

        foreach (Model version in latest.All)
        {
            if (!states.TryGetValue(version.Name, out VersionState? state))
            {
                ModelState saved = restored?.GetValueOrDefault(version.Name) ?? ModelState.Empty;
                states[version.Name] = new VersionState(version, saved, ownedModels.Own(version), versionLog);
            }
            else if (state.Model != version)
            {
                state.Switch(version);
            }
        }
    }

    public void Dispose()
    {
        DisposeSharedCounters();
        foreach (VersionState state in All)
        {
            state.Dispose();
        }
    }

    private void DisposeSharedCounters()
    {
        sharedCounters?.Dispose();
        sharedCounters = null;
    }
}
