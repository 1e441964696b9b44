using System.Numerics;

namespace StreamCal.Models.Labels;

/// <summary>
/// The events that wait for a label. Past its bound it keeps a half, a quarter and so on of them, chosen by the hash of the id.
/// That says nothing of an event's content or age, so labels that take long are not lost first, and the sample stays fair.
/// </summary>
internal sealed class EventMemory(int payloadBytes, int maxBytes, PartFormat format)
{
    public const int MaxHalvings = 32;

    // Doubling the rate from below a quarter leaves room, so the rate does not swing back at once.
    private const double LowLoad = 0.25;

    private readonly IdLog log = new("events", payloadBytes, maxBytes, format);

    /// <summary>One event in 2 to this power is kept.</summary>
    public int Halvings { get; private set; }

    public bool Samples(ulong id) => BitOperations.TrailingZeroCount(id) >= Halvings;

    /// <summary>Keeps an event that <see cref="Samples"/> has chosen.</summary>
    public void Add(ulong id, IdRecord record)
    {
        log.Add(id, record);
        while (log.Load >= 1 && Halvings < MaxHalvings)
        {
            Halvings++;
            log.Retain(Samples);
        }
    }

    public IdRecord? Find(ulong id) => log.Find(id);

    /// <summary>Says whether anything was dropped.</summary>
    public bool Expire(DateTimeOffset now, TimeSpan maxAge)
    {
        bool dropped = log.Expire(now, maxAge);
        if (dropped && log.Load < LowLoad)
        {
            Halvings = log.Load == 0 ? 0 : Math.Max(0, Halvings - 1);
        }

        return dropped;
    }

    public IEnumerable<StatePart> Save() => log.Save();

    public void Restore(IEnumerable<StatePart> parts, int halvings)
    {
        log.Restore(parts);
        Halvings = halvings;
    }
}
