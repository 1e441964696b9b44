using StreamCal.Models.Findings;
using StreamCal.Models.Loading;
using StreamCal.Streaming.Records;

namespace StreamCal.Streaming.Checkpoints;

/// <summary>Where one part of a model's label memory is.</summary>
internal sealed record SavedPart(string Name, long Generation, int Slot)
{
    public string KeyIn(string model) => $"{model}/{Slot}/labels/{Name}";
}

/// <summary>
/// What version 2 of a checkpoint adds to a model's chunks. It is a record of its own, which a worker that knows only version 1
/// passes over, so workers of both kinds can share a group.
/// </summary>
/// <param name="Marks">The marks of every input topic, with their sessions.</param>
/// <param name="Signature">That of the reservoir which the window's events were gathered for.</param>
/// <param name="Discards">A <see cref="DiscardTally"/>, or nothing.</param>
internal sealed record StateExtension(OriginMark[] Marks, ReservoirSignature? Signature, byte[] Discards)
{
    /// <exception cref="InvalidDataException">The record is damaged.</exception>
    public static (StateExtension Extension, SavedPart[] Parts) Read(byte[] record)
    {
        var reader = new RecordReader(Frames.Open(record, Frames.ExtensionVersion));
        OriginMark[] marks = reader.ReadList(each => new OriginMark(each.ReadInt32(), each.ReadInt64(), each.ReadInt64())
        {
            Topic = each.ReadText(),
            Session = each.ReadInt64(),
            Committed = each.ReadInt64(),
        });
        ReservoirSignature? signature = reader.ReadBoolean()
            ? new(reader.ReadText(), reader.ReadList(each => new SignatureRow((ulong)each.ReadInt64(), each.ReadSingle())))
            : null;
        byte[] discards = reader.ReadBlock().ToArray();
        SavedPart[] parts = reader.ReadList(each => new SavedPart(each.ReadText(), each.ReadInt64(), each.ReadByte() % SavedModel.Slots));
        return (new StateExtension(marks, signature, discards), parts);
    }

    public byte[] Write(long generation, IReadOnlyCollection<SavedPart> parts)
    {
        using RecordWriter writer = Frames.Start(Frames.ExtensionVersion, generation);
        writer.WriteList(Marks, mark =>
        {
            writer.WriteInt32(mark.Partition);
            writer.WriteInt64(mark.Offset);
            writer.WriteInt64(mark.NewestStamp);
            writer.WriteText(mark.Topic ?? "");
            writer.WriteInt64(mark.Session);
            writer.WriteInt64(mark.Committed);
        });
        writer.WriteBoolean(Signature is not null);
        if (Signature is not null)
        {
            writer.WriteText(Signature.Hash);
            writer.WriteList(Signature.Rows, row =>
            {
                writer.WriteInt64((long)row.Hash);
                writer.WriteSingle(row.Probability);
            });
        }

        writer.WriteBlock(Discards);
        writer.WriteList(parts, part =>
        {
            writer.WriteText(part.Name);
            writer.WriteInt64(part.Generation);
            writer.WriteByte((byte)part.Slot);
        });
        return Frames.Seal(writer);
    }
}
