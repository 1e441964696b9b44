namespace StreamCal.Contracts;

/// <summary>The events behind an update.</summary>
public sealed record WindowSummary
{
    /// <summary>How many events there were. It is 0 in an update that rests on the reservoir alone.</summary>
    public required int Size { get; init; }

    /// <summary>The earliest time among them, or null if none had one.</summary>
    public DateTimeOffset? From { get; init; }

    /// <summary>The latest time among them, or null if none had one.</summary>
    public DateTimeOffset? To { get; init; }
}
