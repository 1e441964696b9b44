using System.Text;
using Confluent.Kafka;
using StreamCal.Core;
using StreamCal.Streaming.Catalogues;
using StreamCal.Streaming.Checkpoints;
using StreamCal.Streaming.Ingest;
using StreamCal.Streaming.Publishing;
using StreamCal.Streaming.Streams;

namespace StreamCal.Streaming.Ownership;

/// <summary>One partition of the routed topic: the streams of its models, and their checkpoints.</summary>
internal sealed class OwnedPartition(
    PartitionStart start,
    CheckpointSchedule checkpoints,
    PartitionOutput output,
    ModelStreamFactory streamFactory,
    PublisherFactory publisherFactory) : IDisposable
{
    private readonly Dictionary<string, OwnedModel> models = [];

    // Only these need a tick, so thousands of quiet models cost nothing.
    private readonly HashSet<OwnedModel> active = [];
    private long position = start.Position;

    // The position goes back if the topic is made again, and that must not stop the publishing.
    private long farthestPosition = start.Position;

    public bool IsIdle => active.Count == 0 && checkpoints.IsIdle;

    /// <summary>Until then the windows are older than those that the last owner may have published.</summary>
    private bool HasCaughtUp => farthestPosition >= start.ReplayEnd;

    /// <summary>Adds, reloads and drops models to match the catalogue. Those that are added take their state from a checkpoint.</summary>
    public void Follow(CatalogueView catalogue, IReadOnlyDictionary<string, ModelState>? restored = null)
    {
        foreach (string name in models.Keys.Where(name => !catalogue.ByName.ContainsKey(name)).ToArray())
        {
            models.Remove(name, out OwnedModel? removed);
            active.Remove(removed!);
            removed!.Dispose();
            checkpoints.NoteChange();
        }

        foreach (ModelVersions latest in catalogue.ByName.Values.Where(model => start.Holds(model.Name)))
        {
            if (!models.TryGetValue(latest.Name, out OwnedModel? model))
            {
                string name = latest.Name;
                ModelStream stream = streamFactory.Create(latest, restored, (arrival, reason) => output.Reject(arrival, name, reason));
                models[name] = new OwnedModel(stream, publisherFactory, output.PublishAsync);
                active.Add(models[name]);
            }
            else if (model.Follow(latest))
            {
                active.Add(model);
                checkpoints.NoteChange();
            }
        }
    }

    /// <summary>Has every model look again at whether it has something to publish.</summary>
    public void WakeAll() => active.UnionWith(models.Values);

    public void Take(ConsumeResult<byte[], byte[]> record, SolveQueue solves)
    {
        position = record.Offset.Value + 1;
        farthestPosition = Math.Max(farthestPosition, position);
        checkpoints.NoteChange();
        if (Unpack(record) is not var (origin, arrivals))
        {
            return;
        }

        string name = Encoding.UTF8.GetString(record.Message.Key ?? []);
        if (!models.TryGetValue(name, out OwnedModel? model))
        {
            string reason = $"The worker that owns partition {start.Number} has no model {Wording.Quote(name)} there. "
                + "Give every worker the same models, and restart them all after adding partitions.";
            arrivals.ForEach(arrival => output.RejectUnaddressed(arrival, reason));
            return;
        }

        if (origin is not null)
        {
            model.Stream.Follow(origin);
        }

        arrivals.ForEach(model.Stream.Take);
        active.Add(model);
        Offer(model, solves);
    }

    /// <summary>Does what is due by the clock. Returns the position of a checkpoint that has just been delivered.</summary>
    public long? Tick(SolveQueue solves)
    {
        foreach (OwnedModel model in active)
        {
            model.Stream.GiveUpOnOldHalves();
            foreach (Publisher publisher in HasCaughtUp ? model.Publishers : [])
            {
                publisher.Tick();
            }

            Offer(model, solves);
        }

        active.RemoveWhere(model => model.IsIdle);
        long? saved = checkpoints.TakeSaved();
        if (checkpoints.IsDue)
        {
            _ = Save();
        }

        return saved;
    }

    /// <summary>Completes with the position that is saved.</summary>
    public Task<long> Save() => checkpoints.Save(position, () => models.Values.SelectMany(model => model.Stream.Save()).ToDictionary());

    public void Dispose()
    {
        checkpoints.Dispose();
        foreach (OwnedModel model in models.Values)
        {
            model.Dispose();
        }
    }

    private void Offer(OwnedModel model, SolveQueue solves)
    {
        foreach (Publisher publisher in HasCaughtUp ? model.Publishers : [])
        {
            solves.Offer(publisher);
        }
    }

    private (RoutedOrigin? Origin, List<Arrival> Arrivals)? Unpack(ConsumeResult<byte[], byte[]> record)
    {
        try
        {
            bool hasOrigin = record.Message.Headers.TryGetLastBytes(RoutedOrigin.HeaderName, out byte[] header);
            RoutedOrigin? origin = hasOrigin ? RoutedOrigin.Read(header ?? []) : null;
            return (origin, RoutedBatch.Read(record.Message.Value ?? [], origin?.Topic));
        }
        catch (InvalidDataException error)
        {
            output.RejectRoutedRecord(record, error.Message);
            return null;
        }
    }
}
