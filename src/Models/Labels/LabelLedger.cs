using System.Buffers.Binary;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using StreamCal.Contracts;
using StreamCal.Formats;
using StreamCal.Formats.Events;
using StreamCal.Formats.Labels;
using StreamCal.Models.Loading;

namespace StreamCal.Models.Labels;

/// <summary>Joins one model's late labels to its events, in at most 12 MiB, and keeps what they show. For one thread.</summary>
internal sealed class LabelLedger
{
    private const int MaxEventBytes = 8 << 20;
    private const int MaxUsedLabelBytes = 2 << 20;
    private const int MaxEarlyLabelBytes = 512 << 10;
    private const string TallyName = "tally";

    private readonly Schema schema;
    private readonly TimeSpan wait;
    private readonly PartFormat format;
    private readonly ServedSets served;
    private readonly EventMemory events;
    private readonly IdLog usedLabels;
    private readonly IdLog earlyLabels;
    private readonly LabelTally tally;
    private Prediction? previous;
    private LabelEvidence? evidence;
    private StatePart? savedTally;

    /// <summary>Without the model's <c>label-wait</c>, an event waits for ever.</summary>
    public LabelLedger(Model model, int maxEventBytes = MaxEventBytes)
    {
        double[] alphas = [.. model.Settings.Calibration.Alphas.Distinct()];
        schema = model.Schema;
        wait = model.Settings.LabelWait ?? TimeSpan.MaxValue;
        format = new PartFormat(HashOf(string.Join('\0', schema.Classes.Names)) ^ HashOf<double>(alphas));
        served = new ServedSets(schema, alphas);
        events = new EventMemory(served.PayloadBytes, maxEventBytes, format);
        usedLabels = new IdLog("used", payloadBytes: 0, MaxUsedLabelBytes, format);
        earlyLabels = new IdLog("early", sizeof(ushort), MaxEarlyLabelBytes, format);
        tally = new LabelTally(alphas, wait);
    }

    /// <summary>Grows with every change that a checkpoint should hold.</summary>
    public long Changes { get; private set; }

    /// <summary>The labels that have ever been used. When it grows, so does the evidence.</summary>
    public long Counted => tally.Counted;

    /// <summary>The share of new events that are remembered: 1 until the memory has been full.</summary>
    public double RememberedShare => Math.ScaleB(1, -events.Halvings);

    /// <summary>Notes the sets that an event had under the update in force. True if its label had come already, and is now used.</summary>
    public bool Remember(DecodedEvent item, DateTimeOffset arrival, ThresholdUpdate? inForce)
    {
        var prediction = Prediction.Of(item.Event.Probabilities.Span);
        var pair = new PredictionPair(prediction, previous ?? prediction);
        previous = prediction;
        if (item.Event.Id is null || inForce is null)
        {
            return false;
        }

        ulong id = HashOf(item.Event.Id);
        byte[]? earlyLabel = Unexpired(earlyLabels.Find(id), arrival);
        bool isLabelled = earlyLabel is not null && !IsUsed(id, arrival);
        bool isNeeded = isLabelled || events.Samples(id);
        if (!isNeeded || served.Describe(item.Event, pair, inForce) is not { } payload)
        {
            return false;
        }

        if (events.Samples(id))
        {
            Keep(id, new IdRecord(arrival, payload));
        }

        if (isLabelled)
        {
            Count(id, arrival, payload);
            JudgeByMemory(payload, BinaryPrimitives.ReadUInt16LittleEndian(earlyLabel), firstLevel: 0);
        }

        return isLabelled;
    }

    /// <summary>Uses a label. One that has no set and finds no event is kept, in case its event is still to come.</summary>
    /// <exception cref="InputException">The label or its set names an unknown class.</exception>
    public LabelOutcome Take(LateLabel label, DateTimeOffset arrival)
    {
        int truth = schema.ClassOf(label.Label);
        int[]? set = label.Set?.Select(name => schema.ClassOf(name)).ToArray();
        ulong id = HashOf(label.Id);
        if (IsUsed(id, arrival))
        {
            return LabelOutcome.Repeated;
        }

        byte[]? payload = Unexpired(events.Find(id), arrival);
        if (payload is null && set is null)
        {
            return HoldForEvent(id, truth, arrival);
        }

        Count(id, arrival, payload);
        if (set is not null)
        {
            tally.AddSet(set.Contains(truth), payload is null ? null : served.CorrectionOf(payload, level: 0));
        }

        if (payload is not null)
        {
            JudgeByMemory(payload, truth, firstLevel: set is null ? 0 : 1);
        }

        return LabelOutcome.Matched;
    }

    /// <summary>Whether this id's event is remembered, or its label has been used.</summary>
    public bool Knows(string id)
    {
        ulong hash = HashOf(id);
        return events.Find(hash) is not null || usedLabels.Find(hash) is not null;
    }

    /// <summary>Frees what is older than the wait. While a backlog is read, pass the time that it has reached.</summary>
    public void Expire(DateTimeOffset now)
    {
        if (events.Expire(now, wait))
        {
            savedTally = null;
            Changes++;
        }

        Changes += usedLabels.Expire(now, wait) ? 1 : 0;
        Changes += earlyLabels.Expire(now, wait) ? 1 : 0;
    }

    public LabelEvidence Snapshot() => evidence ??= tally.Snapshot(schema.Classes.Names);

    /// <summary>Every part of the state. A part that is no longer listed can be deleted.</summary>
    public IReadOnlyList<StatePart> Save()
    {
        savedTally ??= WriteTally();
        return [savedTally, .. events.Save(), .. usedLabels.Save(), .. earlyLabels.Save()];
    }

    /// <summary>Fills a new ledger. Parts that were saved for other classes or alphas mean nothing here, and are passed over.</summary>
    /// <exception cref="InvalidDataException">A part is damaged. This ledger must not be used.</exception>
    public void Restore(IEnumerable<StatePart> parts)
    {
        StatePart[] fitting = [.. parts.Where(format.Fits)];
        savedTally = Array.Find(fitting, part => part.Name == TallyName);
        evidence = null;
        int halvings = savedTally is null ? 0 : ReadTally(savedTally);
        events.Restore(fitting, halvings);
        usedLabels.Restore(fitting);
        earlyLabels.Restore(fitting);
    }

    // Stored parts hold these hashes, so they must never be worked out otherwise. They are unrelated to an id's draw.
    private static ulong HashOf(string text) => HashOf(text.AsSpan());

    private static ulong HashOf<T>(ReadOnlySpan<T> values)
        where T : struct => XxHash3.HashToUInt64(MemoryMarshal.AsBytes(values));

    private byte[]? Unexpired(IdRecord? record, DateTimeOffset now) => now - record?.Time <= wait ? record?.Payload : null;

    private bool IsUsed(ulong id, DateTimeOffset now) => Unexpired(usedLabels.Find(id), now) is not null;

    private void Keep(ulong id, IdRecord record)
    {
        int halvings = events.Halvings;
        events.Add(id, record);
        savedTally = events.Halvings == halvings ? savedTally : null;
        Changes++;
    }

    private LabelOutcome HoldForEvent(ulong id, int truth, DateTimeOffset arrival)
    {
        if (Unexpired(earlyLabels.Find(id), arrival) is not null)
        {
            return LabelOutcome.Repeated;
        }

        byte[] payload = new byte[sizeof(ushort)];
        BinaryPrimitives.WriteUInt16LittleEndian(payload, (ushort)truth);
        earlyLabels.Add(id, new IdRecord(arrival, payload));
        Changes++;
        return LabelOutcome.Unmatched;
    }

    private void Count(ulong id, DateTimeOffset arrival, byte[]? payload)
    {
        usedLabels.Add(id, new IdRecord(arrival, []));
        tally.Count(arrival, payload is null ? null : PredictionPair.Read(payload));
        evidence = null;
        savedTally = null;
        Changes++;
    }

    private void JudgeByMemory(byte[] payload, int truth, int firstLevel)
    {
        for (int level = firstLevel; level < tally.Levels.Length; level++)
        {
            tally.Levels[level].Add(served.ChanceOf(payload, level, truth), served.CorrectionOf(payload, level));
        }
    }

    private StatePart WriteTally()
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write((byte)events.Halvings);
        tally.Write(writer);
        return new StatePart(TallyName, format.Seal(bytes.ToArray()));
    }

    /// <summary>Returns the memory's halvings, which are saved with the tally.</summary>
    private int ReadTally(StatePart part)
    {
        try
        {
            using var reader = new BinaryReader(new MemoryStream(PartFormat.BodyOf(part.Bytes).ToArray()));
            int halvings = reader.ReadByte();
            tally.Read(reader);
            return halvings;
        }
        catch (Exception error) when (error is IOException or ArgumentException)
        {
            throw PartFormat.Damaged(part);
        }
    }
}
