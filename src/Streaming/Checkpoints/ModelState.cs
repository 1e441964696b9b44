using StreamCal.Models.Labels;
using StreamCal.Models.Windows;
using StreamCal.Streaming.Ingest;

namespace StreamCal.Streaming.Checkpoints;

/// <summary>The last update of a model: its sequence, and the count of events and the settings that it was solved with.</summary>
internal readonly record struct Publication(long Sequence, long Counted, string Revision);

/// <summary>How far a model has got in one partition of an input topic.</summary>
internal readonly record struct OriginMark(int Partition, long Offset, long NewestStamp)
{
    /// <summary>Null in a version 1 checkpoint, which knows only the worker's own input topic.</summary>
    public string? Topic { get; init; }

    /// <summary>The newest <see cref="ReadSession"/> that the model has heard from.</summary>
    public long Session { get; init; }

    /// <summary>How far that session knew the routers' group to have committed.</summary>
    public long Committed { get; init; }
}

/// <summary>What a checkpoint holds of one model or version. The fingerprint names the columns of its entries.</summary>
internal sealed record ModelState(
    string Fingerprint, long Counted, Publication Published, DateTimeOffset NewestArrival, OriginMark[] Marks, WindowEntry[] Entries,
    Arrival[] Halves)
{
    public static ModelState Empty { get; } = new("", 0, new(0, 0, ""), DateTimeOffset.UnixEpoch, [], [], []);

    /// <summary>Null in a version 1 checkpoint.</summary>
    public StateExtension? Extension { get; init; }

    /// <summary>What is remembered for late labels.</summary>
    public IReadOnlyList<StatePart> LabelParts { get; init; } = [];
}

/// <summary>A model's state, with the object that it came from and that object's count of changes, which tell if it is saved.</summary>
internal sealed record ModelSnapshot(object Source, long Changes, ModelState State);

/// <summary>A partition's models as they were after every record before the head's position.</summary>
internal sealed record Checkpoint(CheckpointHead Head, IReadOnlyDictionary<string, ModelState> Models)
{
    /// <summary>Where each model's label parts are.</summary>
    public IReadOnlyDictionary<string, SavedPart[]> Parts { get; init; } = new Dictionary<string, SavedPart[]>();
}
