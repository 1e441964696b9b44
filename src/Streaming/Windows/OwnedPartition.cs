using System.Text;
using Confluent.Kafka;
using StreamCal.Formats.Values;
using StreamCal.Models.Loading;
using StreamCal.Streaming.Checkpoints;
using StreamCal.Streaming.Ingest;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Publishing;

namespace StreamCal.Streaming.Windows;

/// <summary>One partition of the routed topic: the windows of its models, and their checkpoints.</summary>
internal sealed class OwnedPartition : IDisposable
{
    private readonly int number;
    private readonly ServiceParts parts;
    private readonly Outbox outbox;
    private readonly CheckpointWriter writer;
    private readonly Dictionary<string, Publisher> publishers = [];
    private readonly long replayEnd;
    private List<Task> sends = [];
    private Task<long>? saving;
    private (long Position, long Changes) saved;
    private long position, reloads, savedAt;

    /// <summary>Until <paramref name="replayEnd"/> the windows are older than those that the last owner may have published.</summary>
    public OwnedPartition(int number, Checkpoint checkpoint, long replayEnd, ServiceParts parts, Outbox outbox)
    {
        (this.number, this.replayEnd, this.parts, this.outbox) = (number, replayEnd, parts, outbox);
        writer = new CheckpointWriter(outbox, new(parts.Cluster.Topics.State, number), checkpoint.Head, parts.Clock);
        position = checkpoint.Head.Position;
        Follow(parts.Catalogue.Models, checkpoint.Models);
        (saved, savedAt) = (Progress, parts.Clock.GetTimestamp());
    }

    public IEnumerable<Publisher> Publishers => position >= replayEnd ? publishers.Values : [];

    private (long Position, long Changes) Progress => (position, reloads + publishers.Values.Sum(each => each.Window.Changes));

    /// <summary>Adds, reloads and drops windows to match the catalogue.</summary>
    public void Follow(IReadOnlyDictionary<string, Model> models, IReadOnlyDictionary<string, ModelState>? restored = null)
    {
        foreach (string name in publishers.Keys.Where(name => !models.ContainsKey(name)).ToArray())
        {
            publishers.Remove(name, out Publisher? removed);
            reloads += 1 + removed!.Window.Changes;
            removed.Dispose();
        }

        foreach (Model model in models.Values.Where(
            model => RoutedBatch.PartitionOf(model.Name, parts.Cluster.Partitions.Result) == number))
        {
            if (publishers.TryGetValue(model.Name, out Publisher? publisher))
            {
                publisher.Switch(model);
                continue;
            }

            ModelState state = restored?.GetValueOrDefault(model.Name) ?? ModelState.Empty;
            var window = new ModelWindow(
                model, state, parts.Metrics.Own(model), parts.Clock, (arrival, reason) => Reject(arrival, model.Name, reason));
            publishers[model.Name] =
                new Publisher(window, parts, message => Track(outbox.SendAsync(parts.Cluster.Topics.Thresholds, message)));
        }
    }

    /// <summary>Takes a record of the routed topic. Returns the publisher that may now be due.</summary>
    public Publisher? Take(ConsumeResult<byte[], byte[]> record)
    {
        position = record.Offset.Value + 1;
        List<Arrival> arrivals;
        try
        {
            arrivals = RoutedBatch.Read(record.Message.Value ?? []);
        }
        catch (InvalidDataException error)
        {
            parts.Metrics.CountUnaddressed();
            string topic = parts.Cluster.Topics.Routed;
            string reason = $"{error.Message} Only workers of this release may write to {topic}.";
            Track(parts.Rejections.SendAsync(outbox, Arrival.Of(record, parts.Clock.GetUtcNow()), null, reason, topic));
            return null;
        }

        string model = Encoding.UTF8.GetString(record.Message.Key ?? []);
        if (publishers.TryGetValue(model, out Publisher? publisher))
        {
            arrivals.ForEach(publisher.Window.Take);
            return position >= replayEnd ? publisher : null;
        }

        foreach (Arrival arrival in arrivals)
        {
            parts.Metrics.CountUnaddressed();
            Reject(arrival, null, $"The worker that owns partition {number} has no model {Quoting.Quote(model)} there. "
                + "Give every worker the same models, and restart them all after adding partitions.");
        }

        return null;
    }

    /// <summary>Starts a checkpoint when one is due. Returns the position of one that has just been delivered.</summary>
    public long? Tend()
    {
        foreach (Publisher publisher in publishers.Values)
        {
            publisher.Window.GiveUpOnOldHalves();
        }

        sends.RemoveAll(send => send.IsCompletedSuccessfully);
        if (saving is { IsCompleted: true })
        {
            (long delivered, saving, savedAt) = (saving.GetAwaiter().GetResult(), null, parts.Clock.GetTimestamp());
            return delivered;
        }

        // Wide windows are saved less often, so that saving takes at most a tenth of the time. An outage must not count as width.
        TimeSpan rest = TimeSpan.FromSeconds(Math.Min(9 * writer.LastDuration.TotalSeconds, writer.LastBytes / 1e6));
        TimeSpan waited = parts.Clock.GetElapsedTime(savedAt);
        if (saving is null && waited >= parts.Settings.CheckpointInterval && waited >= rest && Progress != saved)
        {
            saving = Save(Task.CompletedTask);
        }

        return null;
    }

    /// <summary>The last checkpoint of this owner. It completes with the position that is saved.</summary>
    public Task<long> HandOver() => Progress == saved ? saving ?? Task.FromResult(position) : Save(saving ?? Task.CompletedTask);

    public void Dispose()
    {
        writer.Dispose();
        foreach (Publisher publisher in publishers.Values)
        {
            publisher.Dispose();
        }
    }

    private Task<long> Save(Task before)
    {
        saved = Progress;
        (Task delivered, sends) = (Task.WhenAll(sends), []);
        Dictionary<string, ModelSnapshot> models = publishers.ToDictionary(
            each => each.Key, each => new ModelSnapshot(each.Value.Window, each.Value.Window.Changes, each.Value.Window.Save()));
        return writer.WriteAsync(before, position, models, delivered);
    }

    private void Reject(Arrival arrival, string? model, string reason) => Track(parts.Rejections.SendAsync(outbox, arrival, model, reason));

    private Task Track(Task send)
    {
        sends.Add(send);
        return send;
    }
}
