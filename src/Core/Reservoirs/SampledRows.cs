namespace StreamCal.Core.Reservoirs;

/// <summary>What is kept of a reservoir's rows.</summary>
/// <param name="Uniform">All of the rows, or a uniform sample.</param>
internal sealed record SampledRows(ReservoirRow[] Uniform)
{
    /// <summary>More rows of the classes that the uniform sample has few of.</summary>
    public ReservoirRow[] Rare { get; init; } = [];

    /// <summary>Each label's share of all the rows. It is needed only where there are rare rows.</summary>
    public IReadOnlyDictionary<int, double> Shares { get; init; } = new Dictionary<int, double>();
}
