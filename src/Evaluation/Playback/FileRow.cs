using StreamCal.Formats.Events;

namespace StreamCal.Evaluation.Playback;

/// <summary>A row of an events file. A rejected row has no event, and keeps its place to count as it would in the service.</summary>
internal readonly record struct FileRow(DecodedEvent? Item)
{
    /// <summary>The time that the file has reached at this row, if <see cref="FileClock"/> has found one.</summary>
    public DateTimeOffset? Arrival { get; init; }
}
