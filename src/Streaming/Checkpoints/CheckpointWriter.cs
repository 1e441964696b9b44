using System.Text;
using Confluent.Kafka;
using StreamCal.Models.Labels;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Records;

namespace StreamCal.Streaming.Checkpoints;

/// <summary>Writes one partition's checkpoints in turn: the records of the models that changed, and then the head.</summary>
internal sealed class CheckpointWriter(TrackedProducer producer, TopicPartition to, Checkpoint restored, TimeProvider clock) : IDisposable
{
    private const int MaxRecordsInFlight = 16;
    private const int MinBytesBetweenRewrites = 1 << 20;

    private readonly Dictionary<string, WrittenModel> written = [];
    private readonly Dictionary<string, SavedPart[]> savedParts = restored.Parts.ToDictionary();
    private readonly Queue<Task> inFlight = new();
    private CheckpointHead head = restored.Head;
    private volatile bool isAbandoned;
    private long totalBytes;

    public TimeSpan LastDuration { get; private set; }

    public long LastBytes { get; private set; }

    /// <summary>
    /// Starts after <paramref name="before"/>. The head waits for <paramref name="delivered"/>: all that the saved records gave rise to.
    /// </summary>
    public async Task<long> WriteAsync(Task before, long position, Dictionary<string, ModelSnapshot> models, Task delivered)
    {
        await before.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        long start = clock.GetTimestamp();
        long bytesBefore = totalBytes;
        Dictionary<string, SavedModel> last = head.Models.ToDictionary(model => model.Name);

        // What has not changed is saved again once others have written far past it, so that a restore never reads the whole history.
        long horizon = totalBytes - Math.Max(MinBytesBetweenRewrites, 2 * written.Values.Sum(model => model.LiveBytes));
        List<SavedModel> saved = [];
        List<string> obsoleteKeys = [];
        foreach ((string name, ModelSnapshot snapshot) in models)
        {
            bool isSaved = written.TryGetValue(name, out WrittenModel? then) && then.IsOf(snapshot) && then.OldestAt >= horizon;
            saved.Add(isSaved ? last[name] : await WriteModelAsync(name, snapshot, last.GetValueOrDefault(name), horizon, obsoleteKeys));
        }

        obsoleteKeys.AddRange(last.Values.Where(model => !models.ContainsKey(model.Name)).SelectMany(Forget));
        await delivered;
        head = new CheckpointHead(CheckpointHead.Version, position, [.. saved]);
        await SendAsync(CheckpointHead.Key.ToArray(), head.ToJson());
        await Task.WhenAll(obsoleteKeys.Select(key => SendAsync(Encoding.UTF8.GetBytes(key), null)));
        LastDuration = clock.GetElapsedTime(start);
        LastBytes = totalBytes - bytesBefore;
        return position;
    }

    /// <summary>The partition is another worker's now, so no more is written.</summary>
    public void Dispose() => isAbandoned = true;

    private static long NewGeneration() => Random.Shared.NextInt64(1L << 53);

    private static IEnumerable<string> KeysInAllSlots(string model, SavedPart part) =>
        Enumerable.Range(0, SavedModel.Slots).Select(slot => (part with { Slot = slot }).KeyIn(model));

    private async Task<SavedModel> WriteModelAsync(
        string name, ModelSnapshot snapshot, SavedModel? last, long horizon, List<string> obsoleteKeys)
    {
        Dictionary<string, WrittenPart> parts = await WritePartsAsync(name, snapshot.State.LabelParts, horizon);
        obsoleteKeys.AddRange(
            savedParts.GetValueOrDefault(name, [])
                .Where(part => !parts.ContainsKey(part.Name))
                .SelectMany(part => KeysInAllSlots(name, part)));
        savedParts[name] = [.. parts.Values.Select(part => part.Saved)];

        int slot = last is null ? 0 : SavedModel.NextSlot(last.Slot, isSameOwner: written.ContainsKey(name));
        var model = new SavedModel(name, NewGeneration(), slot, Chunks: 0, FirstOffset: 0);
        long at = totalBytes;
        List<Task<long>> sends = [];
        foreach (byte[] chunk in Chunks.Write(snapshot.State, model.Generation))
        {
            sends.Add(await EnqueueAsync(model.KeyOf(sends.Count), chunk));
        }

        model = model with { Chunks = sends.Count };
        if (snapshot.State.Extension is { } extension)
        {
            sends.Add(await EnqueueAsync(model.ExtensionKey, extension.Write(model.Generation, savedParts[name])));
        }

        written[name] = new WrittenModel(snapshot.Source, snapshot.Changes, at, totalBytes - at, parts);
        long[] offsets = await Task.WhenAll([.. sends, .. parts.Values.Select(part => part.Offset)]);

        // A retried request can come back without its offset.
        return model with { FirstOffset = Math.Max(offsets.Min(), 0) };
    }

    private async Task<Dictionary<string, WrittenPart>> WritePartsAsync(string model, IReadOnlyList<StatePart> parts, long horizon)
    {
        Dictionary<string, WrittenPart> own = written.GetValueOrDefault(model)?.Parts ?? [];
        Dictionary<string, SavedPart> last = savedParts.GetValueOrDefault(model, [])
            .DistinctBy(part => part.Name)
            .ToDictionary(part => part.Name);
        Dictionary<string, WrittenPart> result = [];
        foreach (StatePart part in parts)
        {
            if (own.TryGetValue(part.Name, out WrittenPart? then) && then.Bytes == part.Bytes && then.At >= horizon)
            {
                result[part.Name] = then;
                continue;
            }

            int slot = last.TryGetValue(part.Name, out SavedPart? before)
                ? SavedModel.NextSlot(before.Slot, isSameOwner: then is not null)
                : 0;
            var saved = new SavedPart(part.Name, NewGeneration(), slot);
            using RecordWriter writer = Frames.Start(Frames.ExtensionVersion, saved.Generation);
            writer.WriteBytes(part.Bytes);
            long at = totalBytes;
            result[part.Name] = new WrittenPart(saved, part.Bytes, at, await EnqueueAsync(saved.KeyIn(model), Frames.Seal(writer)));
        }

        return result;
    }

    /// <summary>Forgets a model that is gone, and returns every key that it may have.</summary>
    private string[] Forget(SavedModel model)
    {
        written.Remove(model.Name);
        savedParts.Remove(model.Name, out SavedPart[]? parts);
        IEnumerable<SavedModel> inAllSlots = Enumerable.Range(0, SavedModel.Slots).Select(slot => model with { Slot = slot });
        return
        [
            .. inAllSlots.SelectMany(each => Enumerable.Range(0, model.Chunks).Select(each.KeyOf).Append(each.ExtensionKey)),
            .. (parts ?? []).SelectMany(part => KeysInAllSlots(model.Name, part)),
        ];
    }

    /// <summary>Completes once the record is on its way. The task that it gives completes, with the offset, on delivery.</summary>
    private async Task<Task<long>> EnqueueAsync(string key, byte[] value)
    {
        if (inFlight.Count >= MaxRecordsInFlight)
        {
            await inFlight.Dequeue();
        }

        Task<long> send = SendAsync(Encoding.UTF8.GetBytes(key), value);
        inFlight.Enqueue(send);
        return send;
    }

    private Task<long> SendAsync(byte[] key, byte[]? value)
    {
        ObjectDisposedException.ThrowIf(isAbandoned, this);
        totalBytes += value?.Length ?? 0;
        return producer.SendAsync(to, new() { Key = key, Value = value! });
    }

    /// <summary>"At" is the count of bytes that this writer had written by then.</summary>
    private sealed record WrittenPart(SavedPart Saved, byte[] Bytes, long At, Task<long> Offset);

    private sealed record WrittenModel(object Source, long Changes, long At, long Bytes, Dictionary<string, WrittenPart> Parts)
    {
        public long OldestAt { get; } = Parts.Values.Select(part => part.At).Append(At).Min();

        public long LiveBytes { get; } = Bytes + Parts.Values.Sum(part => (long)part.Bytes.Length);

        public bool IsOf(ModelSnapshot snapshot) => Source == snapshot.Source && Changes == snapshot.Changes;
    }
}
