using StreamCal.Formats.Messages;
using StreamCal.Streaming.Ingest;
using StreamCal.Streaming.Memory;

namespace StreamCal.Streaming.Streams;

/// <summary>Requests and responses that wait for their other half, oldest first, in memory that all models share.</summary>
internal sealed class WaitingHalves(SharedBytes memory, TimeProvider clock) : IDisposable
{
    /// <summary>For one model. It also bounds that model's checkpoint.</summary>
    public const int MaxBytes = 16 << 20;

    private const int BytesForBookkeeping = 500;

    private readonly LinkedList<Half> order = [];
    private readonly Dictionary<string, LinkedListNode<Half>> byKey = [];
    private long bytes;

    public bool IsEmpty => order.Count == 0;

    public Arrival[] ToArray() => [.. order.Select(half => half.Arrival)];

    /// <summary>Whether this same half is waiting already.</summary>
    public bool Holds(DecodeResult.NeedsOtherHalf half) => byKey.GetValueOrDefault(half.Key)?.Value.IsRequest == half.IsRequest;

    /// <summary>Takes out the other half, or keeps this one to wait for it.</summary>
    public Arrival? Pair(DecodeResult.NeedsOtherHalf half, Arrival arrival)
    {
        if (byKey.TryGetValue(half.Key, out LinkedListNode<Half>? other))
        {
            return Remove(other);
        }

        // A copy, or the half would keep the whole record that it came in.
        Arrival kept = arrival with { Value = arrival.Value.ToArray() };
        byKey[half.Key] = order.AddLast(new Half(half.Key, half.IsRequest, kept, clock.GetTimestamp()));
        SetBytes(bytes + arrival.Size + BytesForBookkeeping);
        return null;
    }

    /// <summary>Takes out the oldest half if it has waited too long or there is no room for it.</summary>
    public (Arrival Arrival, string Reason)? GiveUpOne(TimeSpan timeout)
    {
        bool lacksRoom = bytes > MaxBytes || memory.IsOverShare(bytes);
        if (order.First is not { } oldest || (!lacksRoom && clock.GetElapsedTime(oldest.Value.Since) < timeout))
        {
            return null;
        }

        string lack = oldest.Value.IsRequest ? "The request got no response" : "The response got no request";
        string reason = lacksRoom
            ? $"{lack} before {bytes / (double)(1 << 20):0.#} MiB of others were waiting. "
                + "Set the logger's mode to all, and key messages by id."
            : $"{lack} within {timeout.TotalSeconds} s. Either the inference failed, or the logger's mode is not all.";
        return (Remove(oldest), reason);
    }

    public void Dispose() => SetBytes(0);

    private Arrival Remove(LinkedListNode<Half> node)
    {
        order.Remove(node);
        byKey.Remove(node.Value.Key);
        SetBytes(bytes - node.Value.Arrival.Size - BytesForBookkeeping);
        return node.Value.Arrival;
    }

    private void SetBytes(long now)
    {
        memory.Change(bytes, now);
        bytes = now;
    }

    private sealed record Half(string Key, bool IsRequest, Arrival Arrival, long Since);
}
