using StreamCal.Formats.KServe;
using StreamCal.Streaming.Ingest;

namespace StreamCal.Streaming.Windows;

/// <summary>KServe requests and responses that wait for their other half, oldest first, in bounded memory.</summary>
internal sealed class PendingHalves(TimeProvider clock)
{
    public const int MostBytes = 16 << 20;

    private const int BytesForBookkeeping = 500;

    private readonly LinkedList<Half> order = [];
    private readonly Dictionary<string, LinkedListNode<Half>> byId = [];
    private long bytes;

    public Arrival[] ToArray() => [.. order.Select(half => half.Arrival)];

    /// <summary>Whether this same half is waiting already.</summary>
    public bool Holds(CloudEvent half) => byId.GetValueOrDefault(half.Id)?.Value.IsRequest == half.IsRequest;

    /// <summary>Takes out the other half, or keeps this one to wait for it.</summary>
    public Arrival? Pair(CloudEvent half, Arrival arrival)
    {
        if (byId.TryGetValue(half.Id, out LinkedListNode<Half>? other))
        {
            return Remove(other);
        }

        byId[half.Id] = order.AddLast(new Half(half.Id, half.IsRequest, arrival, clock.GetTimestamp()));
        bytes += arrival.Size + BytesForBookkeeping;
        return null;
    }

    /// <summary>Takes out the oldest half if it has waited too long or there is no room for it.</summary>
    public (Arrival Arrival, string Reason)? GiveUpOne(TimeSpan timeout)
    {
        if (order.First is not { } oldest || (bytes <= MostBytes && clock.GetElapsedTime(oldest.Value.Since) < timeout))
        {
            return null;
        }

        string lack = oldest.Value.IsRequest ? "The request got no response" : "The response got no request";
        string reason = bytes > MostBytes
            ? $"{lack} before {MostBytes >> 20} MiB of others were waiting. Set the logger's mode to all, and key messages by id."
            : $"{lack} within {timeout.TotalSeconds} s. Either the inference failed, or the logger's mode is not all.";
        return (Remove(oldest), reason);
    }

    private Arrival Remove(LinkedListNode<Half> node)
    {
        order.Remove(node);
        byId.Remove(node.Value.Id);
        bytes -= node.Value.Arrival.Size + BytesForBookkeeping;
        return node.Value.Arrival;
    }

    private sealed record Half(string Id, bool IsRequest, Arrival Arrival, long Since);
}
