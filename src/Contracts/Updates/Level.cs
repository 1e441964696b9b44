using System.Text.Json.Serialization;

namespace StreamCal.Contracts;

/// <summary>The threshold for one alpha, and what can be said of its coverage.</summary>
public sealed record Level
{
    // Writer and reader each normalise the probabilities, which can move a tied score by a rounding error.
    private const double TieTolerance = 1e-12;

    /// <summary>The share of true labels that the sets may miss.</summary>
    public required double Alpha { get; init; }

    /// <summary>The greatest score that is in the set. Null where every label belongs in it.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.Never)]
    public required double? Threshold { get; init; }

    /// <summary>If present, one threshold for each class, which is used in place of <see cref="Threshold"/>.</summary>
    public IReadOnlyList<double?>? ClassThresholds { get; init; }

    /// <summary>The mean number of labels in the sets of the window's events.</summary>
    public required double MeanSetSize { get; init; }

    /// <summary>G of the paper's Theorem 2: the coverage gap that having no labels can add, if there is no drift.</summary>
    public required double GapBound { get; init; }

    /// <summary>Where the coverage lies, on the most informative basis that the inputs allow.</summary>
    public required CoverageInterval Coverage { get; init; }

    /// <summary>How far coverage can lie from 1 − alpha, by <see cref="CoverageBasis"/>.</summary>
    public required IReadOnlyDictionary<string, double> GapBounds { get; init; }

    /// <summary>The estimated coverage of each class, in the order of the update's classes. Null for a class with no weight.</summary>
    public IReadOnlyList<double?>? ClassCoverage { get; init; }

    /// <summary>The share of the window's sets that are empty.</summary>
    public double? EmptyShare { get; init; }

    /// <summary>The most common values of <see cref="ThresholdUpdate.SegmentBy"/>, and how each fares.</summary>
    public IReadOnlyDictionary<string, SegmentLevel>? Segments { get; init; }

    /// <summary>The coverage that late labels show. Null if there are none.</summary>
    public MeasuredCoverage? Measured { get; init; }

    /// <summary>What late labels added to 1 − alpha when the threshold was solved. Null if they added nothing.</summary>
    public double? Correction { get; init; }

    /// <summary>Whether the class at index <paramref name="label"/>, with this score, is in the prediction set.</summary>
    public bool Admits(int label, double score) => Admits(ClassThresholds is null ? Threshold : ClassThresholds[label], score);

    internal static bool Admits(double? threshold, double score) => threshold is not { } limit || score <= limit + TieTolerance;

    /// <summary>Whether a reader can index every list by class, and use every segment.</summary>
    internal bool IsWhole(int classes) =>
        (ClassThresholds?.Count ?? classes) == classes
        && (ClassCoverage?.Count ?? classes) == classes
        && (Segments?.Values ?? []).All(segment => segment is not null);
}
