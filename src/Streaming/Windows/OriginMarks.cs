using StreamCal.Streaming.Ingest;

namespace StreamCal.Streaming.Windows;

internal readonly record struct OriginMark(int Partition, long Offset, long NewestStamp);

/// <summary>
/// How far one model has got in each partition of the input topic. A router forwards each partition in order and restarts at or before
/// where it stopped, so one offset tells every repeat, however long ago its first copy left the window.
/// </summary>
internal sealed class OriginMarks(IEnumerable<OriginMark> saved)
{
    private readonly Dictionary<int, OriginMark> marks = saved.DistinctBy(mark => mark.Partition).ToDictionary(mark => mark.Partition);

    public OriginMark[] ToArray() => [.. marks.Values];

    /// <summary>False for a repeat. An old offset with a newer stamp than any seen is no repeat: its topic has been made again.</summary>
    public bool TryAdvance(Arrival arrival)
    {
        if (marks.TryGetValue(arrival.Partition, out OriginMark mark) && arrival.Offset <= mark.Offset && arrival.Stamp <= mark.NewestStamp)
        {
            return false;
        }

        marks[arrival.Partition] = new OriginMark(arrival.Partition, arrival.Offset, Math.Max(arrival.Stamp, mark.NewestStamp));
        return true;
    }
}
