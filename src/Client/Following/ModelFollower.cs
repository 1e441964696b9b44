using System.Globalization;
using System.Text;
using System.Text.Json;
using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using StreamCal.Client.Diagnostics;
using StreamCal.Contracts;

namespace StreamCal.Client.Following;

/// <summary>Picks one model's updates from the thresholds topic, and keeps the newest that can be used.</summary>
internal sealed class ModelFollower(string model, double? alpha, string[] classes, ILogger log)
{
    private const string NewestEventHeader = "streamcal-newest-event";

    private readonly byte[] key = Encoding.UTF8.GetBytes(model);
    private readonly byte[] versionKeyPrefix = Encoding.UTF8.GetBytes($"{model.Split('@')[0]}@");
    private readonly TaskCompletionSource firstUpdate = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Lock gate = new();
    private volatile OrderedRule? inForce;
    private OrderedRule? newest;
    private bool hasCaughtUp;
    private bool hasSeenVersion;
    private bool hasAdvisedVersion;

    /// <summary>Null until the topic has been read to its end, since until then its updates are history.</summary>
    public OrderedRule? InForce => inForce;

    public Task FirstUpdate => firstUpdate.Task;

    public void Receive(Message<byte[], byte[]> message)
    {
        lock (gate)
        {
            hasSeenVersion |= message.Key.AsSpan().StartsWith(versionKeyPrefix);
            if (message.Key.AsSpan().SequenceEqual(key))
            {
                KeepIfNewer(message);
            }

            PutInForce();
        }
    }

    public void CatchUp()
    {
        lock (gate)
        {
            hasCaughtUp = true;
            PutInForce();
        }
    }

    /// <summary>A worker of version 1.0 gives this time only in a header.</summary>
    private static ThresholdUpdate WithNewestEvent(ThresholdUpdate update, Headers? headers)
    {
        bool lacksIt = update is { NewestEvent: null, Window.Size: > 0 };
        if (!lacksIt || headers is null || !headers.TryGetLastBytes(NewestEventHeader, out byte[] text))
        {
            return update;
        }

        bool isTime = long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long milliseconds)
            && milliseconds <= DateTimeOffset.MaxValue.ToUnixTimeMilliseconds();
        return isTime ? update with { NewestEvent = DateTimeOffset.FromUnixTimeMilliseconds(milliseconds) } : update;
    }

    private void KeepIfNewer(Message<byte[], byte[]> message)
    {
        try
        {
            ThresholdUpdate update = ThresholdUpdate.FromJson(message.Value);
            if (update.Supersedes(newest?.Update))
            {
                newest = new OrderedRule(WithNewestEvent(update, message.Headers), alpha, classes);
            }
        }
        catch (Exception error) when (error is JsonException or ArgumentException)
        {
            log.UnusableUpdate(model, error.Message);
        }
    }

    private void PutInForce()
    {
        if (!hasCaughtUp)
        {
            return;
        }

        if (newest is not null)
        {
            inForce = newest;
            firstUpdate.TrySetResult();
        }
        else if (hasSeenVersion && !hasAdvisedVersion)
        {
            hasAdvisedVersion = true;
            log.OnlyOtherVersionsHaveUpdates(model);
        }
    }
}
