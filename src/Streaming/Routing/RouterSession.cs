using StreamCal.Streaming.Ingest;

namespace StreamCal.Streaming.Routing;

/// <summary>A router's own account of its reading of one partition. Owners get it as a <see cref="ReadSession"/>.</summary>
internal sealed class RouterSession(string topic, int partition, long id, long start, bool isNewLog)
{
    public string Topic { get; } = topic;

    public int Partition { get; } = partition;

    public long Id { get; } = id;

    public bool IsNewLog { get; } = isNewLog;

    public bool BeganAtStart { get; } = start == 0;

    /// <summary>How often the topic was known to have been made again when the session began.</summary>
    public required int TimesMadeAgain { get; set; }

    /// <summary>Everything before this offset is delivered to the routed topic, and may be committed.</summary>
    public long Delivered { get; set; } = start;

    public long Committed { get; set; } = start;

    /// <summary>The last offset that went to each model, until that model's owner has been told that it is committed.</summary>
    public Dictionary<string, long> Unconfirmed { get; } = [];

    public ReadSession Describe() => new(Partition, Id, Committed, IsNewLog);
}
