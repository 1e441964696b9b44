namespace StreamCal.Models.Labels;

/// <summary>How the sets of one level fared against the newest labels.</summary>
internal sealed class LevelTally(double alpha)
{
    private readonly Queue<byte> covered = new();
    private readonly CoverageDebt debt = new(alpha);

    public double Correction => debt.Correction;

    public void Add(double chance, double correctionThen, double weight = 1)
    {
        covered.Enqueue(Chance.ToByte(chance));
        if (covered.Count > LabelTally.MaxLabels)
        {
            covered.Dequeue();
        }

        debt.Add(chance, correctionThen, weight);
    }

    public LevelEvidence Snapshot() => new(alpha, [.. covered.Select(Chance.FromByte)], Correction);

    public void Write(BinaryWriter writer)
    {
        writer.Write(debt.Misses);
        writer.Write((ushort)covered.Count);
        writer.Write(covered.ToArray());
    }

    public void Read(BinaryReader reader)
    {
        debt.Misses = reader.ReadDouble();
        int count = reader.ReadUInt16();
        for (int at = 0; at < count; at++)
        {
            covered.Enqueue(reader.ReadByte());
        }
    }
}
