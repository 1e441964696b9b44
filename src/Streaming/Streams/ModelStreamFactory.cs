using StreamCal.Streaming.Catalogues;
using StreamCal.Streaming.Checkpoints;
using StreamCal.Streaming.Ingest;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Memory;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Streams;

/// <summary>Makes the stream of a model that this worker has come to own.</summary>
internal sealed class ModelStreamFactory(
    StreamingSettings settings,
    OwnedModels ownedModels,
    IStreamMetrics metrics,
    DropLog drops,
    MemoryBudget memory,
    TimeProvider clock,
    ILoggerFactory loggers)
{
    private readonly SharedBytes halfMemory = new(memory.HalfBytes);
    private readonly ILogger<ModelStream> streamLog = loggers.CreateLogger<ModelStream>();
    private readonly ILogger<VersionState> versionLog = loggers.CreateLogger<VersionState>();

    /// <summary><paramref name="restored"/> is a checkpoint's models, by name.</summary>
    public ModelStream Create(ModelVersions model, IReadOnlyDictionary<string, ModelState>? restored, Action<Arrival, string> reject)
    {
        var versions = new VersionSet(model, ownedModels, metrics, versionLog);
        versions.Follow(model, restored);
        ModelState saved = restored?.GetValueOrDefault(model.Name) ?? ModelState.Empty;
        return new ModelStream(
            versions, saved, new WaitingHalves(halfMemory, clock), drops, settings.Topics.Predictions, reject, streamLog);
    }
}
