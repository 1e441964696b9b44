using System.Collections.Concurrent;
using System.Text.Json;
using Confluent.Kafka;
using StreamCal.Client.Following;
using StreamCal.Contracts;
using StreamCal.Streaming.Kafka;

namespace StreamCal.Streaming.Publishing;

/// <summary>A model's latest update, and the updates before it.</summary>
internal sealed record Posting(ThresholdUpdate Update, HistoryPoint[] History)
{
    /// <summary>
    /// Since when a new reader of the topic could miss this update, as a timestamp: a former owner's late write has come after it, and
    /// is the one that compaction would keep, or the topic has been made again.
    /// </summary>
    public long? HiddenSince { get; init; }

    /// <summary>When it was read, as a timestamp.</summary>
    public long ReadAt { get; init; }
}

/// <summary>
/// Every model's updates as read back from the thresholds topic. So any worker can answer for any model, and only with what was delivered.
/// </summary>
internal sealed class UpdateBoard(Cluster cluster, TimeProvider clock)
{
    /// <summary>The same time as an update's <see cref="ThresholdUpdate.NewestEvent"/>, for readers of release 1.0.</summary>
    public const string NewestEventHeader = "streamcal-newest-event";

    private readonly ConcurrentDictionary<string, Posting> postings = new();
    private readonly TaskCompletionSource<ThresholdFeed> started = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile Task? firstReading;

    public bool HasCaughtUp => firstReading?.IsCompleted == true;

    public Posting? Find(string model) => postings.GetValueOrDefault(model);

    /// <summary>Completes once every update that is on the topic now has been read.</summary>
    public async Task CatchUpAsync() => await (await started.Task).CatchUpAsync();

    public Task RunAsync(CancellationToken stop)
    {
        var feed = new ThresholdFeed(cluster.Kafka.Consumer(cluster.GroupFor("readers")), cluster.Topics.Thresholds, Post, cluster.Warn);
        firstReading = feed.CatchUpAsync();
        started.SetResult(feed);
        return feed.RunAsync(stop);
    }

    /// <summary>For when the thresholds topic may have lost what it held.</summary>
    public void RewriteAll()
    {
        foreach (string model in postings.Keys)
        {
            MarkForRewrite(model);
        }
    }

    internal void Post(Message<byte[], byte[]> message)
    {
        if (Parse(message) is not { } update)
        {
            return;
        }

        Posting? last = Find(update.Model);
        if (update.Supersedes(last?.Update))
        {
            HistoryPoint[] history = History.Add(last?.History ?? HistoryBefore(message), update);
            postings[update.Model] = new Posting(update, history) { ReadAt = clock.GetTimestamp() };
        }
        else if (update.Sequence < last!.Update.Sequence || update.Time != last.Update.Time)
        {
            // An earlier update, or another owner's with the same sequence.
            MarkForRewrite(update.Model);
        }
        else if (last.HiddenSince is not null)
        {
            // The feed has read the topic again after an outage, and this update is its last after all.
            postings[update.Model] = last with { HiddenSince = null };
        }
    }

    private static DateTimeOffset? NewestEventOf(Message<byte[], byte[]> message) =>
        message.Headers.TryGetLastBytes(NewestEventHeader, out byte[] text) && long.TryParse(text, out long milliseconds)
            && milliseconds is >= 0 and < 1L << 47
            ? DateTimeOffset.FromUnixTimeMilliseconds(milliseconds)
            : null;

    private void MarkForRewrite(string model)
    {
        long now = clock.GetTimestamp();
        postings.AddOrUpdate(model, _ => throw new KeyNotFoundException(model), (_, posting) => posting with { HiddenSince = now });
    }

    private ThresholdUpdate? Parse(Message<byte[], byte[]> message)
    {
        try
        {
            var update = ThresholdUpdate.FromJson(message.Value);
            bool lacksNewestEvent = update is { NewestEvent: null, Window.Size: > 0 };
            return lacksNewestEvent ? update with { NewestEvent = NewestEventOf(message) ?? update.Time } : update;
        }
        catch (JsonException error)
        {
            cluster.Warn($"A message on {cluster.Topics.Thresholds} is no update, and is passed over: {error.Message}");
            return null;
        }
    }

    private HistoryPoint[] HistoryBefore(Message<byte[], byte[]> message)
    {
        try
        {
            return message.Headers.TryGetLastBytes(HistoryHeader.Name, out byte[] header) ? HistoryHeader.Read(header ?? []) : [];
        }
        catch (InvalidDataException error)
        {
            cluster.Warn($"The history of an update on {cluster.Topics.Thresholds} is passed over. {error.Message}");
            return [];
        }
    }
}
