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

    /// <summary>Keeps every row, or a seeded uniform sample of <see cref="Limits.ReservoirRows"/> in their given order.</summary>
    /// <param name="featureNames">The name of each feature, for reports of drift.</param>
    /// <param name="classes">The name of each class, in the order of the probabilities.</param>
    /// <param name="rows">At least two rows. Their memory must not change afterwards.</param>
    /// <exception cref="CalibrationException">The rows do not fit the names, or a size is past <see cref="Limits"/>.</exception>
    public Reservoir(IReadOnlyList<string> featureNames, IReadOnlyList<string> classes, IReadOnlyList<ReservoirRow> rows)
    {
        ArgumentNullException.ThrowIfNull(featureNames);
        ArgumentNullException.ThrowIfNull(classes);
        ArgumentNullException.ThrowIfNull(rows);
        CalibrationException.ThrowIfAny(ReservoirCheck.Problems(featureNames, classes, rows));
        FeatureNames = [.. featureNames];
        Classes = [.. classes];
        Rows = Sample(rows);
        Standardiser = new Standardiser(Rows, featureNames.Count);
        ClassCounts = new int[classes.Count];
        foreach (ReservoirRow row in Rows)
        {
            ClassCounts[row.Label]++;
        }

        Hash = ContentHash();
    }

    /// <summary>The features, in the order of every event's.</summary>
    public IReadOnlyList<string> FeatureNames { get; }

    /// <summary>The classes, in the order of every event's probabilities.</summary>
    public IReadOnlyList<string> Classes { get; }

    /// <summary>The number of rows in use.</summary>
    public int Count => Rows.Length;

    /// <summary>Whether the rows have held-out probabilities.</summary>
    public bool HasProbabilities => !Rows[0].Probabilities.IsEmpty;

    /// <summary>A hash of the names and of the rows in use.</summary>
    public string Hash { get; }

    internal ReservoirRow[] Rows { get; }

    internal int[] ClassCounts { get; }

    internal Standardiser Standardiser { get; }

    /// <summary>
    /// Something costly that depends on the reservoir alone, built when it is first needed. A cancelled build is not kept.
    /// </summary>
    internal T Derived<T>(Func<T> build)
        where T : class => (T)(derived.TryGetValue(typeof(T), out object? known) ? known : derived.GetOrAdd(typeof(T), build()));

    /// <summary>The rows as labelled events.</summary>
    internal WindowEvent[] ToEvents() =>
        [.. Rows.Select((row, at) => new WindowEvent(row.Features, row.Probabilities, Draw.FromPosition(at)) { Label = row.Label })];

    // Draws are fixed by position, so the sample is the same in every release and on every runtime.
    private static ReservoirRow[] Sample(IReadOnlyList<ReservoirRow> rows) =>
    [
        .. Enumerable.Range(0, rows.Count)
            .OrderBy(at => Draw.FromPosition(~at))
            .Take(Limits.ReservoirRows)
            .Order()
            .Select(at => rows[at]),
    ];

    private string ContentHash()
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(Encoding.UTF8.GetBytes($"{string.Join('\0', FeatureNames)}\0\0{string.Join('\0', Classes)}\0\0"));
        foreach (ReservoirRow row in Rows)
        {
            hash.AppendData(MemoryMarshal.AsBytes(row.Features.Span));
            hash.AppendData(MemoryMarshal.AsBytes(row.Probabilities.Span));
            hash.AppendData(BitConverter.GetBytes(row.Label));
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset(), 0, 8);
    }
}
