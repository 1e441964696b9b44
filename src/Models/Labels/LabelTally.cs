namespace StreamCal.Models.Labels;

/// <summary>All that is kept of the labels that have been used.</summary>
internal sealed class LabelTally(IReadOnlyList<double> alphas, TimeSpan wait)
{
    public const int MaxLabels = 1_000;

    // At full weight, a wrong guess could keep the correction swinging.
    private const double WeightOfGuess = 0.5;

    private readonly Queue<PredictionPair> pairs = new();
    private DateTimeOffset? lastLabel;

    // The best guess at the correction behind a set whose event is not remembered: that of the last set whose event was.
    // While there is none, it follows the first level's correction, about one wait behind.
    private double likelyCorrection;

    public LevelTally[] Levels { get; } = [.. alphas.Select(alpha => new LevelTally(alpha))];

    public long Counted { get; private set; }

    /// <summary>Call this before the label is added to its levels.</summary>
    public void Count(DateTimeOffset arrival, PredictionPair? pair)
    {
        Counted++;
        lastLabel ??= arrival;
        if (arrival > lastLabel)
        {
            double weight = 1 - Math.Exp(-((arrival - lastLabel.Value) / wait));
            likelyCorrection += weight * (Levels[0].Correction - likelyCorrection);
            lastLabel = arrival;
        }

        if (pair is { } known)
        {
            pairs.Enqueue(known);
        }

        if (pairs.Count > MaxLabels)
        {
            pairs.Dequeue();
        }
    }

    /// <summary>Adds a set that came with its label. It names no alpha, so it counts for the readers' default: the first.</summary>
    public void AddSet(bool holdsLabel, double? correctionThen)
    {
        likelyCorrection = correctionThen ?? likelyCorrection;
        Levels[0].Add(holdsLabel ? 1 : 0, likelyCorrection, correctionThen is null ? WeightOfGuess : 1);
    }

    public LabelEvidence Snapshot(IReadOnlyList<string> classes) => new([.. Levels.Select(level => level.Snapshot())], [.. pairs], classes);

    public void Write(BinaryWriter writer)
    {
        writer.Write(Counted);
        writer.Write(lastLabel?.UtcTicks ?? -1);
        writer.Write(likelyCorrection);
        foreach (LevelTally level in Levels)
        {
            level.Write(writer);
        }

        writer.Write((ushort)pairs.Count);
        Span<byte> bytes = stackalloc byte[PredictionPair.Bytes];
        foreach (PredictionPair pair in pairs)
        {
            pair.Write(bytes);
            writer.Write(bytes);
        }
    }

    public void Read(BinaryReader reader)
    {
        Counted = reader.ReadInt64();
        long ticks = reader.ReadInt64();
        lastLabel = ticks < 0 ? null : new DateTimeOffset(ticks, TimeSpan.Zero);
        likelyCorrection = reader.ReadDouble();
        foreach (LevelTally level in Levels)
        {
            level.Read(reader);
        }

        int count = reader.ReadUInt16();
        for (int at = 0; at < count; at++)
        {
            pairs.Enqueue(PredictionPair.Read(reader.ReadBytes(PredictionPair.Bytes)));
        }
    }
}
