using StreamCal.Formats.Messages;
using StreamCal.Models.Windows;
using StreamCal.Streaming.Catalogues;
using StreamCal.Streaming.Checkpoints;
using StreamCal.Streaming.Ingest;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Streams;

/// <summary>
/// The messages of one model, in order: it drops repeats, has each message decoded, and keeps the halves that wait.
/// Only the polling thread touches it.
/// </summary>
internal sealed class ModelStream : IDisposable
{
    private readonly OriginMarks marks;
    private readonly WaitingHalves halves;
    private readonly MessageSink sink;
    private readonly DropLog drops;
    private readonly string inputTopic;
    private readonly Action<Arrival, string> reject;
    private readonly ILogger log;
    private long changes;

    public ModelStream(
        VersionSet versions,
        ModelState saved,
        WaitingHalves halves,
        DropLog drops,
        string inputTopic,
        Action<Arrival, string> reject,
        ILogger<ModelStream> log)
    {
        Versions = versions;
        this.halves = halves;
        this.drops = drops;
        this.inputTopic = inputTopic;
        this.reject = reject;
        this.log = log;
        marks = new OriginMarks(saved.Extension?.Marks ?? saved.Marks, inputTopic);
        sink = new MessageSink(versions, drops);

        // A half is stored without its topic, but nearly every model has read only one.
        string? topic = saved.Extension?.Marks.Select(mark => mark.Topic).Distinct().ToArray() is [var only] ? only : null;
        Array.ForEach(saved.Halves, half => Restore(half with { Topic = topic }));
    }

    public VersionSet Versions { get; }

    public string Name => Versions.Model.Name;

    public bool HasWaitingHalves => !halves.IsEmpty;

    public void Follow(ModelVersions latest)
    {
        Versions.Follow(latest);
        changes++;
    }

    /// <summary>Takes what a router says of where the next messages come from.</summary>
    public void Follow(RoutedOrigin origin)
    {
        changes++;
        foreach (ReadSession session in origin.Sessions)
        {
            if (marks.Follow(origin.Topic, session))
            {
                log.Replaying(Name, origin.Topic, session.Partition);
            }
        }
    }

    public void Take(Arrival arrival)
    {
        if (!marks.TryAdvance(arrival))
        {
            Versions.Counters.CountEvent(Outcome.Repeated);
            drops.RepeatedOffset(Name, arrival);
            return;
        }

        changes++;
        if (arrival.IsPlaceholder)
        {
            sink.Begin(arrival);
            sink.CountRejection();
            return;
        }

        switch (Decode(arrival, otherHalf: null))
        {
            case DecodeResult.NeedsOtherHalf half:
                Pair(half, arrival);
                break;
            case DecodeResult.PassedOver passedOver:
                Versions.Counters.CountPassedOver();
                drops.PassedOver(Name, arrival, passedOver.Reason);
                break;
        }
    }

    public void GiveUpOnOldHalves()
    {
        while (halves.GiveUpOne(Versions.Model.Settings.PairTimeout) is var (arrival, reason))
        {
            changes++;
            Versions.Counters.CountEvent(Outcome.Unpaired);
            reject(arrival, reason);
        }
    }

    /// <summary>
    /// The stream is saved under the model's plain name, together with the window of that name if there is one, and each version
    /// under its own. A model that has had no message has nothing to save.
    /// </summary>
    public IEnumerable<(string Name, ModelSnapshot Snapshot)> Save()
    {
        if (marks.IsEmpty)
        {
            yield break;
        }

        VersionState? unversioned = Versions.Model.Unversioned is { } model ? Versions.Of(model) : null;
        foreach (VersionState version in Versions.All.Where(version => version != unversioned))
        {
            yield return (version.Model.Name, new ModelSnapshot(version, version.Changes, version.Save()));
        }

        OriginMark[] allMarks = marks.ToArray();
        ModelState state = unversioned?.Save() ?? ModelState.Empty;
        state = state with
        {
            Marks = Array.FindAll(allMarks, mark => mark.Topic == inputTopic),
            Halves = halves.ToArray(),
            Extension = (state.Extension ?? new([], null, [])) with { Marks = allMarks },
        };
        yield return (Name, new ModelSnapshot(unversioned ?? (object)this, changes + (unversioned?.Changes ?? 0), state));
    }

    public void Dispose()
    {
        halves.Dispose();
        Versions.Dispose();
    }

    private DecodeResult Decode(Arrival arrival, Arrival? otherHalf)
    {
        DecodeResult result = DecodeResult.Done;
        string? problem;
        sink.Begin(arrival);
        try
        {
            result = MessageDecoder.Decode(arrival.ToInput(), otherHalf?.ToInput(), sink);
            problem = sink.RowProblem;
        }
        catch (Exception error)
        {
            sink.CountRejection();
            problem = Rejections.ReasonFor(error);
        }

        if (problem is not null)
        {
            if (otherHalf is not null)
            {
                reject(otherHalf, problem);
            }

            reject(arrival, problem);
        }

        return result;
    }

    private void Pair(DecodeResult.NeedsOtherHalf half, Arrival arrival)
    {
        if (halves.Holds(half))
        {
            Versions.Counters.CountEvent(Outcome.Repeated);
            drops.RepeatedId(Name, arrival);
        }
        else if (halves.Pair(half, arrival) is { } earlier)
        {
            Decode(arrival, earlier);
        }

        GiveUpOnOldHalves();
    }

    private void Restore(Arrival arrival)
    {
        try
        {
            halves.Pair(MessageDecoder.HalfOf(arrival.ToInput()) ?? throw new InvalidDataException("It is no half."), arrival);
        }
        catch (Exception error)
        {
            Versions.Counters.CountEvent(Outcome.Rejected);
            reject(arrival, Rejections.ReasonFor(error));
        }
    }
}
