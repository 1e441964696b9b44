using StreamCal.Streaming.Checkpoints;
using StreamCal.Streaming.Ingest;

namespace StreamCal.Streaming.Streams;

/// <summary>
/// How far one model has got in each partition of its input topics. A router forwards each partition in order, and after a crash
/// starts again between the last commit and where it stopped. So one offset tells every repeat, however long ago its first copy left
/// the window. A router that starts before a commit has been rewound, or reads a topic that was made again: that is no repeat.
/// </summary>
internal sealed class OriginMarks
{
    // All of a model's marks must fit in one record of a checkpoint.
    private const int MaxTopics = 4;

    private readonly Dictionary<(string Topic, int Partition), Mark> marks = [];
    private readonly string inputTopic;

    /// <summary>Marks and messages that name no topic are of <paramref name="inputTopic"/>.</summary>
    public OriginMarks(IEnumerable<OriginMark> saved, string inputTopic)
    {
        this.inputTopic = inputTopic;
        foreach (OriginMark mark in saved)
        {
            marks[(mark.Topic ?? inputTopic, mark.Partition)] =
                new Mark { Offset = mark.Offset, NewestStamp = mark.NewestStamp, Session = mark.Session, Committed = mark.Committed };
        }
    }

    public bool IsEmpty => marks.Count == 0;

    public OriginMark[] ToArray() =>
    [
        .. marks.Select(each => new OriginMark(each.Key.Partition, each.Value.Offset, each.Value.NewestStamp)
        {
            Topic = each.Key.Topic,
            Session = each.Value.Session,
            Committed = each.Value.Committed,
        }),
    ];

    /// <summary>Takes word from a router. True if offsets that were counted before are to count again.</summary>
    public bool Follow(string topic, ReadSession session)
    {
        Mark mark = MarkOf(topic, session.Partition);
        if (session.Id < mark.Session)
        {
            // A router that was frozen has woken, and sends what its successor has sent already.
            return false;
        }

        bool startsOver = session.Id > mark.Session && mark.Offset >= 0 && (session.IsNewLog || session.Committed < mark.Committed);
        mark.Session = session.Id;
        mark.Committed = startsOver ? session.Committed : Math.Max(mark.Committed, session.Committed);
        mark.Offset = startsOver ? -1 : mark.Offset;
        return startsOver;
    }

    /// <summary>False for a repeat. An old offset with a newer stamp than any seen cannot be one.</summary>
    public bool TryAdvance(Arrival arrival)
    {
        Mark mark = MarkOf(arrival.Topic ?? inputTopic, arrival.Partition);
        if (arrival.Offset <= mark.Offset && arrival.Stamp <= mark.NewestStamp)
        {
            return false;
        }

        mark.Offset = arrival.Offset;
        mark.NewestStamp = Math.Max(arrival.Stamp, mark.NewestStamp);
        return true;
    }

    private Mark MarkOf(string topic, int partition)
    {
        if (!marks.TryGetValue((topic, partition), out Mark? mark))
        {
            ForgetOldTopics(topic);
            mark = new Mark { Offset = -1 };
            marks[(topic, partition)] = mark;
        }

        return mark;
    }

    private void ForgetOldTopics(string present)
    {
        (string, int)[] old = [.. marks.Where(each => each.Key.Topic != present)
            .GroupBy(each => each.Key.Topic)
            .OrderByDescending(topic => topic.Max(each => each.Value.Session))
            .Skip(MaxTopics - 1)
            .SelectMany(topic => topic.Select(each => each.Key))];
        Array.ForEach(old, key => marks.Remove(key));
    }

    private sealed class Mark
    {
        public long Offset { get; set; }

        public long NewestStamp { get; set; }

        public long Session { get; set; }

        public long Committed { get; set; }
    }
}
