using StreamCal.Contracts;

namespace StreamCal.Core.Reservoirs;

/// <summary>
/// Samples a stream of rows down, in bounded memory: <see cref="Limits.ReservoirRows"/> of them uniformly, and beside those, more rows
/// of each class that the uniform sample has few of. Draws are fixed by position, so every release and runtime takes the same rows.
/// </summary>
/// <typeparam name="TRow">A row, in any form.</typeparam>
/// <typeparam name="TClass">What tells the rows' classes apart.</typeparam>
internal sealed class ReservoirSample<TRow, TClass>
    where TClass : notnull
{
    // 200 rows place a class's 90th percentile to within 0.02. The second limit bounds the memory when classes are many.
    private const int RowsPerClass = 200, MaxRareRows = 5_000;

    private readonly PriorityQueue<Entry, double> uniform = new();
    private readonly Dictionary<TClass, ClassRows> classes = [];

    /// <summary>How many rows were added.</summary>
    public long Count { get; private set; }

    private int Quota => Math.Clamp(MaxRareRows / classes.Count, 1, RowsPerClass);

    public void Add(TRow row, TClass label)
    {
        if (!classes.TryGetValue(label, out ClassRows? ofClass))
        {
            ofClass = new ClassRows();
            classes[label] = ofClass;
        }

        var entry = new Entry(row, Count);
        double priority = -Draw.FromPosition(~Count);
        Keep(uniform, entry, priority, Limits.ReservoirRows);
        Keep(ofClass.Sample, entry, priority, Quota);
        ofClass.Total++;
        Count++;
    }

    /// <summary>The uniform sample, in the order given.</summary>
    public TRow[] UniformRows() => [.. InOrder(uniform).Select(entry => entry.Row)];

    /// <summary>The sample, with each row turned into the reservoir's form.</summary>
    public SampledRows Encode(Func<TRow, ReservoirRow> encode)
    {
        Entry[] sample = InOrder(uniform);
        ReservoirRow[] rows = Array.ConvertAll(sample, entry => encode(entry.Row));
        if (sample.Length == Count)
        {
            return new SampledRows(rows);
        }

        HashSet<long> taken = [.. sample.Select(entry => entry.Position)];
        List<Entry> rare = [];
        Dictionary<int, double> shares = [];
        foreach (ClassRows ofClass in classes.Values)
        {
            Trim(ofClass.Sample, Quota);
            int label = encode(ofClass.Sample.Peek().Row).Label;
            shares[label] = shares.GetValueOrDefault(label) + ((double)ofClass.Total / Count);
            rare.AddRange(InOrder(ofClass.Sample).Where(entry => !taken.Contains(entry.Position)));
        }

        ReservoirRow[] rareRows = [.. rare.OrderBy(entry => entry.Position).Select(entry => encode(entry.Row))];
        return new SampledRows(rows) { Rare = rareRows, Shares = shares };
    }

    private static void Keep(PriorityQueue<Entry, double> queue, Entry entry, double priority, int capacity)
    {
        if (queue.Count < capacity)
        {
            queue.Enqueue(entry, priority);
            return;
        }

        queue.EnqueueDequeue(entry, priority);
        Trim(queue, capacity);
    }

    private static void Trim(PriorityQueue<Entry, double> queue, int capacity)
    {
        while (queue.Count > capacity)
        {
            queue.Dequeue();
        }
    }

    private static Entry[] InOrder(PriorityQueue<Entry, double> queue) =>
        [.. queue.UnorderedItems.Select(item => item.Element).OrderBy(entry => entry.Position)];

    private sealed record Entry(TRow Row, long Position);

    private sealed class ClassRows
    {
        public PriorityQueue<Entry, double> Sample { get; } = new();

        public long Total { get; set; }
    }
}
