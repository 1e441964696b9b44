using StreamCal.Models.Windows;
using StreamCal.Streaming.Ingest;
using StreamCal.Streaming.Windows;

namespace StreamCal.Streaming.Checkpoints;

/// <summary>The last update of a model: its sequence, and the count of events and the settings that it was solved with.</summary>
internal readonly record struct Publication(long Sequence, long Counted, string Revision);

/// <summary>What a checkpoint holds of one model. The fingerprint names the columns of its entries.</summary>
internal sealed record ModelState(
    string Fingerprint, long Counted, Publication Published, DateTimeOffset NewestArrival, OriginMark[] Marks, WindowEntry[] Entries,
    Arrival[] Halves)
{
    public static ModelState Empty { get; } = new("", 0, new(0, 0, ""), DateTimeOffset.UnixEpoch, [], [], []);
}

/// <summary>
/// A model's state, with the window that it came from and that window's count of changes, which tell if it is saved already.
/// </summary>
internal sealed record ModelSnapshot(object Source, long Changes, ModelState State);

/// <summary>A partition's models as they were after every record before the head's position.</summary>
internal sealed record Checkpoint(CheckpointHead Head, IReadOnlyDictionary<string, ModelState> Models);
