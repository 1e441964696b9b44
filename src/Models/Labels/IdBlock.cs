using System.Runtime.InteropServices;

namespace StreamCal.Models.Labels;

/// <summary>What is kept under one id: when it came, and a payload of a fixed size.</summary>
internal readonly record struct IdRecord(DateTimeOffset Time, byte[] Payload);

/// <summary>
/// Immutable records, searched in their stored form so that they are in memory once.
/// The body is every id's hash in ascending order, then every time in ticks, then every payload.
/// </summary>
internal sealed class IdBlock
{
    private const int KeyBytes = sizeof(ulong) + sizeof(long);

    private readonly int payloadBytes;

    /// <exception cref="InvalidDataException">The part does not hold whole records.</exception>
    public IdBlock(StatePart part, int payloadBytes)
    {
        Part = part;
        this.payloadBytes = payloadBytes;
        Count = Body.Length / RecordBytes(payloadBytes);
        bool isWhole = Count > 0 && Body.Length == Count * RecordBytes(payloadBytes);
        if (!isWhole || Ticks.ContainsAnyExceptInRange(0, DateTimeOffset.MaxValue.UtcTicks))
        {
            throw PartFormat.Damaged(part);
        }

        long newest = 0;
        foreach (long ticks in Ticks)
        {
            newest = Math.Max(newest, ticks);
        }

        Newest = new DateTimeOffset(newest, TimeSpan.Zero);
    }

    public StatePart Part { get; }

    public int Count { get; }

    public DateTimeOffset Newest { get; }

    private ReadOnlySpan<byte> Body => PartFormat.BodyOf(Part.Bytes);

    private ReadOnlySpan<ulong> Ids => MemoryMarshal.Cast<byte, ulong>(Body)[..Count];

    private ReadOnlySpan<long> Ticks => MemoryMarshal.Cast<byte, long>(Body).Slice(Count, Count);

    public static int RecordBytes(int payloadBytes) => KeyBytes + payloadBytes;

    public static IdBlock Of(string name, Dictionary<ulong, IdRecord> records, int payloadBytes, PartFormat format)
    {
        ulong[] ids = [.. records.Keys];
        Array.Sort(ids);
        Span<byte> body = new byte[ids.Length * RecordBytes(payloadBytes)];
        MemoryMarshal.AsBytes(ids.AsSpan()).CopyTo(body);
        Span<long> ticks = MemoryMarshal.Cast<byte, long>(body)[ids.Length..];
        Span<byte> payloads = body[(ids.Length * KeyBytes)..];
        for (int at = 0; at < ids.Length; at++)
        {
            IdRecord record = records[ids[at]];
            ticks[at] = record.Time.UtcTicks;
            record.Payload.CopyTo(payloads[(at * payloadBytes)..]);
        }

        return new IdBlock(new StatePart(name, format.Seal(body)), payloadBytes);
    }

    public IdRecord? Find(ulong id)
    {
        int at = Ids.BinarySearch(id);
        return at >= 0 ? RecordAt(at) : null;
    }

    public IEnumerable<(ulong Id, IdRecord Record)> Records() => Enumerable.Range(0, Count).Select(at => (Ids[at], RecordAt(at)));

    private IdRecord RecordAt(int at) => new(
        new DateTimeOffset(Ticks[at], TimeSpan.Zero),
        Body.Slice((Count * KeyBytes) + (at * payloadBytes), payloadBytes).ToArray());
}
