using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.Text.Json;
using Confluent.Kafka;
using StreamCal.Client.Following;
using StreamCal.Contracts;
using StreamCal.Streaming.Kafka;

namespace StreamCal.Streaming.Publishing;

/// <summary>The first level of one update, for charts.</summary>
internal sealed record HistoryPoint(
    long Sequence, DateTimeOffset Time, UpdateStatus Status, double? Threshold, double Lower, double Upper, double MeanSetSize);

/// <summary>A model's latest update, when the newest event behind it arrived, and the updates before it.</summary>
internal sealed record Posting(ThresholdUpdate Update, DateTimeOffset NewestEvent, ImmutableList<HistoryPoint> History)
{
    /// <summary>Whether a former owner's late update has come after this one, and so is the one that compaction would keep.</summary>
    public bool IsBuried { get; init; }
}

/// <summary>
/// Every model's updates as read back from the thresholds topic. So any worker can answer for any model, and only with what was delivered.
/// </summary>
internal sealed class UpdateBoard
{
    public const string NewestEventHeader = "streamcal-newest-event";

    private const int MostHistory = 240;

    private readonly ConcurrentDictionary<string, Posting> postings = new();
    private readonly Cluster cluster;
    private readonly ThresholdFeed feed;
    private readonly Task firstReading;

    public UpdateBoard(Cluster cluster, string group)
    {
        this.cluster = cluster;
        feed = new ThresholdFeed(cluster.Kafka.Consumer(group), cluster.Topics.Thresholds, Post, cluster.Complain);
        firstReading = feed.CatchUpAsync();
    }

    public bool HasCaughtUp => firstReading.IsCompleted;

    public Posting? Find(string model) => postings.GetValueOrDefault(model);

    public Task CatchUpAsync() => feed.CatchUpAsync();

    public Task RunAsync(CancellationToken stop) => feed.RunAsync(stop);

    private void Post(Message<byte[], byte[]> message)
    {
        ThresholdUpdate update;
        try
        {
            update = ThresholdUpdate.FromJson(message.Value);
        }
        catch (JsonException error)
        {
            cluster.Complain($"A message on {cluster.Topics.Thresholds} is no update, and is passed over: {error.Message}");
            return;
        }

        Posting? last = Find(update.Model);
        if (update.Sequence < last?.Update.Sequence)
        {
            postings[update.Model] = last with { IsBuried = true };
        }
        else if (last is null || update.Sequence > last.Update.Sequence)
        {
            Level level = update.Levels[0];
            ImmutableList<HistoryPoint> history = (last?.History ?? []).Add(
                new(update.Sequence, update.Time, update.Status, level.Threshold, level.Coverage.Lower, level.Coverage.Upper,
                    level.MeanSetSize));
            postings[update.Model] =
                new(update, NewestEventOf(message) ?? update.Time, history.Count > MostHistory ? history.RemoveAt(0) : history);
        }
    }

    private static DateTimeOffset? NewestEventOf(Message<byte[], byte[]> message) =>
        message.Headers.TryGetLastBytes(NewestEventHeader, out byte[] text) && long.TryParse(text, out long milliseconds)
            && milliseconds is >= 0 and < 1L << 47
            ? DateTimeOffset.FromUnixTimeMilliseconds(milliseconds)
            : null;
}
