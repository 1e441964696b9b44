using StreamCal.Streaming.Checkpoints;

namespace StreamCal.Streaming.Ownership;

/// <summary>Decides when one partition is saved, and holds each save back until all that came of its records is delivered.</summary>
internal sealed class CheckpointSchedule(CheckpointWriter writer, TimeSpan interval, TimeProvider clock) : IDisposable
{
    // Wide windows are saved less often, so that saving takes at most a tenth of the time.
    private const int RestPerSave = 9;

    // A save that was slow because of an outage earns no more rest than its size explains.
    private const double MinBytesPerSecond = 1e6;

    private List<Task> deliveries = [];
    private Task<long>? saving;
    private long savedAt = clock.GetTimestamp();
    private bool hasChanges;

    public bool IsIdle => !hasChanges && saving is null;

    public bool IsDue
    {
        get
        {
            TimeSpan waited = clock.GetElapsedTime(savedAt);
            double restSeconds = Math.Min(RestPerSave * writer.LastDuration.TotalSeconds, writer.LastBytes / MinBytesPerSecond);
            return hasChanges && saving is null && waited >= interval && waited.TotalSeconds >= restSeconds;
        }
    }

    public void NoteChange() => hasChanges = true;

    /// <summary>The next checkpoint counts only after this delivery.</summary>
    public void WaitFor(Task delivery)
    {
        deliveries.Add(delivery);
        hasChanges = true;
    }

    /// <summary>The position of a checkpoint that has been delivered since this was last asked.</summary>
    public long? TakeSaved()
    {
        deliveries.RemoveAll(delivery => delivery.IsCompletedSuccessfully);
        if (saving is not { IsCompleted: true } ended)
        {
            return null;
        }

        saving = null;
        savedAt = clock.GetTimestamp();
        return ended.GetAwaiter().GetResult();
    }

    /// <summary>Saves whatever is not saved yet, after any save that is under way. It completes with the position that is saved.</summary>
    public Task<long> Save(long position, Func<Dictionary<string, ModelSnapshot>> snapshot)
    {
        if (!hasChanges)
        {
            return saving ?? Task.FromResult(position);
        }

        saving = writer.WriteAsync(saving ?? Task.CompletedTask, position, snapshot(), Task.WhenAll(deliveries));
        deliveries = [];
        hasChanges = false;
        return saving;
    }

    public void Dispose() => writer.Dispose();
}
