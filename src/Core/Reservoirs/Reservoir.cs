using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using StreamCal.Contracts;
using StreamCal.Core.Reservoirs;

namespace StreamCal.Core;

/// <summary>
/// The labelled training rows that windows are compared with. Immutable, and safe to share between calibrators and threads.
/// </summary>
public sealed class Reservoir
{
    private readonly ConcurrentDictionary<Type, object> derived = new();

    /// <summary>
    /// Keeps every row, or a seeded uniform sample of <see cref="Limits.ReservoirRows"/> in their given order,
    /// and beside it more rows of each class that it has few of.
    /// </summary>
    /// <param name="featureNames">The name of each feature, for reports of drift.</param>
    /// <param name="classes">The name of each class, in the order of the probabilities.</param>
    /// <param name="rows">At least two rows. Their memory must not change afterwards.</param>
    /// <exception cref="CalibrationException">The rows do not fit the names, or a size is past <see cref="Limits"/>.</exception>
    public Reservoir(IReadOnlyList<string> featureNames, IReadOnlyList<string> classes, IReadOnlyList<ReservoirRow> rows)
        : this(featureNames, classes, CheckAndSample(featureNames, classes, rows))
    {
    }

    /// <summary>Takes rows that were sampled as they were read.</summary>
    internal Reservoir(IReadOnlyList<string> featureNames, IReadOnlyList<string> classes, SampledRows sample)
    {
        CalibrationException.ThrowIfAny(ReservoirCheck.Problems(featureNames, classes, [.. sample.Uniform, .. sample.Rare]));
        FeatureNames = [.. featureNames];
        Classes = [.. classes];
        Rows = new RowTable(sample.Uniform);
        RareRows = sample.Rare;
        HasProbabilities = !sample.Uniform[0].Probabilities.IsEmpty;
        Standardiser = new Standardiser(sample.Uniform, featureNames.Count);
        ClassCounts = CountByClass(sample.Uniform);
        KeptCounts = CountByClass([.. sample.Uniform, .. RareRows]);
        ClassShares = new double[classes.Count];
        for (int label = 0; label < classes.Count; label++)
        {
            ClassShares[label] = RareRows.Length > 0 ? sample.Shares.GetValueOrDefault(label) : (double)ClassCounts[label] / Count;
        }

        Hash = ContentHash();
    }

    /// <summary>The features, in the order of every event's.</summary>
    public IReadOnlyList<string> FeatureNames { get; }

    /// <summary>The classes, in the order of every event's probabilities.</summary>
    public IReadOnlyList<string> Classes { get; }

    /// <summary>The number of rows in use, not counting further rows of rare classes.</summary>
    public int Count => Rows.Count;

    /// <summary>Whether the rows have held-out probabilities.</summary>
    public bool HasProbabilities { get; }

    /// <summary>A hash of the names and of the rows in use.</summary>
    public string Hash { get; }

    /// <summary>All of the rows, or a uniform sample of them.</summary>
    internal RowTable Rows { get; }

    /// <summary>More rows of the classes that the uniform sample has few of. Use them with <see cref="RowWeight"/>.</summary>
    internal ReservoirRow[] RareRows { get; }

    /// <summary>How many of <see cref="Rows"/> each class has.</summary>
    internal int[] ClassCounts { get; }

    /// <summary>How many rows each class has, with its <see cref="RareRows"/>.</summary>
    internal int[] KeptCounts { get; }

    /// <summary>Each class's share of the rows that were given.</summary>
    internal double[] ClassShares { get; }

    internal Standardiser Standardiser { get; }

    /// <summary>
    /// Something costly that depends on the reservoir alone, built when it is first needed. A cancelled build is not kept.
    /// </summary>
    internal T Derived<T>(Func<T> build)
        where T : class => (T)(derived.TryGetValue(typeof(T), out object? known) ? known : derived.GetOrAdd(typeof(T), build()));

    /// <summary>The weight of each kept row of a class that gives the class its true share.</summary>
    internal double RowWeight(int label) => RareRows.Length == 0 ? 1 : ClassShares[label] * Count / KeptCounts[label];

    /// <summary>The rows as labelled events.</summary>
    internal WindowEvent[] ToEvents() =>
        [.. Rows.Select((row, at) => new WindowEvent(row.Features, row.Probabilities, Draw.FromPosition(at)) { Label = row.Label })];

    private static SampledRows CheckAndSample(
        IReadOnlyList<string> featureNames, IReadOnlyList<string> classes, IReadOnlyList<ReservoirRow> rows)
    {
        ArgumentNullException.ThrowIfNull(featureNames);
        ArgumentNullException.ThrowIfNull(classes);
        ArgumentNullException.ThrowIfNull(rows);
        if (rows.Count <= Limits.ReservoirRows)
        {
            return new SampledRows([.. rows]);
        }

        // A bad row is named by its place among those given, whether or not it would be sampled.
        CalibrationException.ThrowIfAny(ReservoirCheck.Problems(featureNames, classes, rows));
        var sample = new ReservoirSample<ReservoirRow, int>();
        foreach (ReservoirRow row in rows)
        {
            sample.Add(row, row.Label);
        }

        return sample.Encode(row => row);
    }

    private int[] CountByClass(ReservoirRow[] rows)
    {
        int[] counts = new int[Classes.Count];
        foreach (ReservoirRow row in rows)
        {
            counts[row.Label]++;
        }

        return counts;
    }

    private string ContentHash()
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(Encoding.UTF8.GetBytes($"{string.Join('\0', FeatureNames)}\0\0{string.Join('\0', Classes)}\0\0"));
        foreach (ReservoirRow row in Rows.Concat(RareRows))
        {
            hash.AppendData(MemoryMarshal.AsBytes(row.Features.Span));
            hash.AppendData(MemoryMarshal.AsBytes(row.Probabilities.Span));
            hash.AppendData(BitConverter.GetBytes(row.Label));
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset(), 0, 8);
    }
}
