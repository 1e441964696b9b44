namespace StreamCal.Contracts;

/// <summary>One thing that an update has to say about the sets.</summary>
public sealed record Finding
{
    /// <summary>A stable name, such as <c>drift</c>. Programs go by this, and never by the message.</summary>
    public required string Code { get; init; }

    /// <summary>The evidence, the likely cause and the next step, for people.</summary>
    public required string Message { get; init; }

    /// <summary>The status that this finding gives the update. Null if it leaves the status alone.</summary>
    public UpdateStatus? Status { get; init; }
}
