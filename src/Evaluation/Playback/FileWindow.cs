using StreamCal.Models.Findings;
using StreamCal.Models.Windows;

namespace StreamCal.Evaluation.Playback;

/// <summary>A window that is filled from a file, with the same count of what was discarded as the service keeps.</summary>
internal sealed class FileWindow(int capacity, TimeSpan? maxAge)
{
    private readonly RollingWindow window = new(capacity, maxAge);
    private readonly DiscardTally discards = new(capacity);

    /// <summary>The events that have ever entered.</summary>
    public long Counted { get; private set; }

    /// <summary>The events that were left out because the window had their id.</summary>
    public long Repeats { get; private set; }

    public DiscardSnapshot Discards => discards.Snapshot();

    /// <summary>Says whether the row's event entered.</summary>
    public bool Add(FileRow row)
    {
        Outcome outcome = row.Item is { } item ? window.Add(item, row.Arrival ?? DateTimeOffset.MaxValue) : Outcome.Rejected;
        discards.Count(outcome);
        Counted += outcome is Outcome.Accepted ? 1 : 0;
        Repeats += outcome is Outcome.Repeated or Outcome.IdReused ? 1 : 0;
        return outcome is Outcome.Accepted;
    }

    public WindowEntry[] Snapshot() => window.Snapshot();
}
