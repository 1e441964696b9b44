using System.Text;
using Confluent.Kafka;
using StreamCal.Streaming.Kafka;

namespace StreamCal.Streaming.Checkpoints;

/// <summary>Writes the checkpoints of one partition, one after another: the chunks of the models that changed, and then the head.</summary>
internal sealed class CheckpointWriter(Outbox outbox, TopicPartition to, CheckpointHead head, TimeProvider clock) : IDisposable
{
    private const int ChunksInFlight = 16, LeastBytesBetweenRewrites = 1 << 20;

    private readonly Dictionary<string, Written> written = [];
    private volatile bool abandoned;
    private long totalBytes;

    public TimeSpan LastDuration { get; private set; }

    public long LastBytes { get; private set; }

    /// <summary>
    /// Starts after <paramref name="before"/>. The head waits for <paramref name="delivered"/>: all that the saved records gave rise to.
    /// </summary>
    public async Task<long> WriteAsync(Task before, long position, Dictionary<string, ModelSnapshot> models, Task delivered)
    {
        await before.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        (long start, long bytesBefore) = (clock.GetTimestamp(), totalBytes);
        Dictionary<string, SavedModel> last = head.Models.ToDictionary(model => model.Name);

        // A quiet model is saved again once others have written past it, so a restore reads a few windows' worth and never the history.
        long horizon = totalBytes - Math.Max(LeastBytesBetweenRewrites, written.Values.Sum(each => each.Bytes));
        List<SavedModel> saved = [];
        foreach ((string name, ModelSnapshot now) in models.Where(model => model.Value.State is { Marks.Length: > 0 }))
        {
            bool unchanged = written.TryGetValue(name, out Written then) && then.Source == now.Source && then.Changes == now.Changes;
            int slot = last.GetValueOrDefault(name)?.NextSlot(sameOwner: written.ContainsKey(name)) ?? 0;
            saved.Add(unchanged && then.At >= horizon ? last[name] : await WriteModelAsync(name, now, slot));
        }

        await delivered;
        head = new CheckpointHead(CheckpointHead.Version, position, [.. saved]);
        await SendAsync(CheckpointHead.Key.ToArray(), head.ToJson());
        await Task.WhenAll(last.Values.ExceptBy(saved.Select(model => model.Name), model => model.Name).SelectMany(Erase));
        (LastDuration, LastBytes) = (clock.GetElapsedTime(start), totalBytes - bytesBefore);
        return position;
    }

    /// <summary>The partition is another worker's now, so no more is written.</summary>
    public void Dispose() => abandoned = true;

    private async Task<SavedModel> WriteModelAsync(string name, ModelSnapshot snapshot, int slot)
    {
        var model = new SavedModel(name, Random.Shared.NextInt64(1L << 53), slot, 0, 0);
        long before = totalBytes;
        List<Task<long>> sends = [];
        foreach (byte[] chunk in Chunks.Write(snapshot.State, model.Generation))
        {
            await (sends.Count >= ChunksInFlight ? sends[^ChunksInFlight] : Task.CompletedTask);
            sends.Add(SendAsync(Encoding.UTF8.GetBytes(model.KeyOf(sends.Count)), chunk));
        }

        long[] offsets = await Task.WhenAll(sends);
        written[name] = new Written(snapshot.Source, snapshot.Changes, before, totalBytes - before);

        // A retried request can come back without its offset.
        return model with { Chunks = offsets.Length, FirstOffset = Math.Max(offsets[0], 0) };
    }

    private IEnumerable<Task> Erase(SavedModel model)
    {
        written.Remove(model.Name);
        return Enumerable.Range(0, SavedModel.Slots)
            .SelectMany(slot => Enumerable.Range(0, model.Chunks).Select((model with { Slot = slot }).KeyOf))
            .Select(key => SendAsync(Encoding.UTF8.GetBytes(key), null));
    }

    private Task<long> SendAsync(byte[] key, byte[]? value)
    {
        ObjectDisposedException.ThrowIf(abandoned, this);
        totalBytes += value?.Length ?? 0;
        return outbox.SendAsync(to, new() { Key = key, Value = value! });
    }

    private readonly record struct Written(object Source, long Changes, long At, long Bytes);
}
