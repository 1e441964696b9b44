namespace StreamCal.Contracts;

/// <summary>The settings of a <see cref="Score"/>. Null means the score's default, or that it has no such setting.</summary>
public sealed record ScoreParameters
{
    /// <summary>Whether each event's uniform draw is used; if not, the draw is 1. Default true. Not for <c>lac</c>.</summary>
    public bool? Randomized { get; init; }

    /// <summary>λ, the cost of each further rank. Default 0.01 for <c>raps</c> and 0.2 for <c>saps</c>.</summary>
    public double? RankPenalty { get; init; }

    /// <summary>k, how many of the top ranks <c>raps</c> leaves free of the penalty. Default 2.</summary>
    public int? FreeRanks { get; init; }
}
