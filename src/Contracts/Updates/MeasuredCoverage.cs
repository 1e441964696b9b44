namespace StreamCal.Contracts;

/// <summary>The coverage that late labels show.</summary>
public sealed record MeasuredCoverage
{
    /// <summary>How many labels it rests on.</summary>
    public required int Labels { get; init; }

    /// <summary>The share of them that were in their event's set.</summary>
    public required double Coverage { get; init; }

    /// <summary>The lower end of its confidence interval.</summary>
    public required double Lower { get; init; }

    /// <summary>The upper end of its confidence interval.</summary>
    public required double Upper { get; init; }
}
