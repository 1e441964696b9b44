using System.Globalization;

namespace StreamCal.Models.Labels;

/// <summary>
/// Records by the hash of an id, in blocks. Only the newest block ever changes, so a checkpoint writes little.
/// Past <paramref name="maxBytes"/>, the oldest block goes.
/// </summary>
internal sealed class IdLog(string name, int payloadBytes, int maxBytes, PartFormat format)
{
    private const int BlockBytes = 64 << 10;

    private readonly int blockRecords = BlockBytes / IdBlock.RecordBytes(payloadBytes);
    private readonly int maxBlocks = maxBytes / BlockBytes;
    private readonly Dictionary<ulong, IdRecord> open = [];
    private List<IdBlock> closed = [];
    private IdBlock? openAsSaved;
    private DateTimeOffset openNewest;
    private long openNumber;

    /// <summary>The share of the bound that is used. At 1, the next record pushes the oldest block out.</summary>
    public double Load => (double)closed.Count / maxBlocks;

    public void Add(ulong id, IdRecord record)
    {
        if (closed.Count >= maxBlocks)
        {
            closed.RemoveAt(0);
        }

        open[id] = record;
        openAsSaved = null;
        openNewest = record.Time > openNewest ? record.Time : openNewest;
        if (open.Count >= blockRecords)
        {
            closed.Add(SealOpenBlock());
            StartBlock();
        }
    }

    /// <summary>The newest record of this id.</summary>
    public IdRecord? Find(ulong id)
    {
        if (open.TryGetValue(id, out IdRecord record))
        {
            return record;
        }

        for (int at = closed.Count - 1; at >= 0; at--)
        {
            if (closed[at].Find(id) is { } found)
            {
                return found;
            }
        }

        return null;
    }

    /// <summary>Drops the blocks whose every record is too old, and says whether there were any.</summary>
    public bool Expire(DateTimeOffset now, TimeSpan maxAge)
    {
        bool dropped = closed.RemoveAll(block => now - block.Newest > maxAge) > 0;
        if (open.Count > 0 && now - openNewest > maxAge)
        {
            StartBlock();
            return true;
        }

        return dropped;
    }

    /// <summary>Writes every block anew, with only the ids that pass.</summary>
    public void Retain(Func<ulong, bool> keep)
    {
        // Each old block is let go once it is read, so that the bound holds meanwhile.
        var blocks = new Queue<IdBlock>(Blocks());
        closed = [];
        StartBlock();
        while (blocks.TryDequeue(out IdBlock? block))
        {
            foreach ((ulong id, IdRecord record) in block.Records().Where(each => keep(each.Id)))
            {
                Add(id, record);
            }
        }
    }

    public IEnumerable<StatePart> Save() => Blocks().Select(block => block.Part);

    /// <summary>Fills an empty log from those of the parts that are its own.</summary>
    /// <exception cref="InvalidDataException">A part is damaged.</exception>
    public void Restore(IEnumerable<StatePart> parts)
    {
        StatePart[] own = [.. parts.Where(part => part.Name.StartsWith($"{name}-", StringComparison.Ordinal)).OrderBy(NumberOf)];
        closed = [.. own.Select(part => new IdBlock(part, payloadBytes))];
        if (closed is not [.., IdBlock last])
        {
            return;
        }

        openNumber = NumberOf(last.Part);
        if (last.Count >= blockRecords)
        {
            StartBlock();
            return;
        }

        // The last block is filled further, or each restart would leave a small one behind.
        closed.Remove(last);
        foreach ((ulong id, IdRecord record) in last.Records())
        {
            Add(id, record);
        }

        openAsSaved = last;
    }

    private long NumberOf(StatePart part) =>
        long.TryParse(part.Name.AsSpan(name.Length + 1), NumberStyles.None, CultureInfo.InvariantCulture, out long number)
            ? number
            : throw PartFormat.Damaged(part);

    private IEnumerable<IdBlock> Blocks() => open.Count == 0 ? closed : closed.Append(SealOpenBlock());

    private IdBlock SealOpenBlock() => openAsSaved ??= IdBlock.Of($"{name}-{openNumber}", open, payloadBytes, format);

    private void StartBlock()
    {
        open.Clear();
        openAsSaved = null;
        openNewest = default;
        openNumber++;
    }
}
