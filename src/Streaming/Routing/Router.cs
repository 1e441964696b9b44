using Confluent.Kafka;
using StreamCal.Formats.Registry;
using StreamCal.Streaming.Ingest;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Routing;

/// <summary>The first stage: regroups input topics by model, so that each model's messages reach one owner in order.</summary>
internal sealed class Router : Stage
{
    // What a routed record or a chunk takes beyond its one large message.
    private const int RecordOverheadBytes = 4_096;

    // A new log that shows in its offsets, or in the loss of the group's, shows in the topic's id too some seconds later.
    private const int NewIdDelayMilliseconds = 60_000;

    private readonly IAddressBook addresses;
    private readonly InputTopics inputTopics;
    private readonly Rejections rejections;
    private readonly IStreamMetrics metrics;
    private readonly TimeProvider clock;
    private readonly ILogger log;
    private readonly SchemaRegistry? registry;
    private readonly Pacer? pacer;
    private readonly BatchSender sender;
    private readonly int maxMessageBytes;
    private readonly List<string> models = [];

    // A session stays here after its partition has gone, since its last commit is reported later.
    private readonly Dictionary<(string Topic, int Partition), RouterSession> sessions = [];
    private readonly Dictionary<TopicPartition, Task> waitingForSchema = [];
    private readonly HashSet<RouterSession> newlyCommitted = [];
    private RouterSession? lastSession;

    public Router(
        IAddressBook addresses,
        Cluster cluster,
        InputTopics inputTopics,
        Rejections rejections,
        StageMonitors monitors,
        IStreamMetrics metrics,
        TimeProvider clock,
        ILogger<Router> log,
        SchemaRegistry? registry = null)
        : base(cluster, addresses.Job, addresses.OnlyTopic, addresses.Monitor)
    {
        this.addresses = addresses;
        this.inputTopics = inputTopics;
        this.rejections = rejections;
        this.metrics = metrics;
        this.clock = clock;
        this.log = log;
        this.registry = registry;
        pacer = cluster.Kafka.IsEmbedded ? new Pacer(monitors.Windows, cluster.Topics.Routed) : null;
        sender = new BatchSender(Producer, cluster.Topics.Routed, Layout.Partitions, pacer);
        maxMessageBytes = Math.Min(Arrival.MaxBytes, Layout.MaxRecordBytes - RecordOverheadBytes);
    }

    protected override string[] Topics => addresses.Topics;

    protected override int PollTimeout => sender.IsSending ? 1 : sender.IsGathering ? 0 : 200;

    private long Now => clock.GetUtcNow().ToUnixTimeMilliseconds();

    protected override IEnumerable<Offset> Open(List<TopicPartition> partitions)
    {
        // The time comes first. A router that froze between the two must not wake with old offsets and the newest session.
        long now = Now;
        Dictionary<TopicPartition, Offset> committed =
            Consumer.Committed(partitions, HandoverTimeout).ToDictionary(each => each.TopicPartition, each => each.Offset);
        partitions.ForEach(each => StartSession(each.Topic, each.Partition, now, Math.Max(0, committed[each]), isNewLog: false));
        return partitions.ConvertAll(each => committed[each]);
    }

    protected override void Close(TopicPartition[] partitions, bool canSave)
    {
        sender.EndBurst();
        if (canSave)
        {
            sender.Flush(HandoverTimeout);
            StoreDelivered();
        }

        // A pause would outlive the rebalance, and be there still if the partition came back.
        ResumeWaiting(partition => partitions.Contains(partition));
    }

    protected override bool Handle(ConsumeResult<byte[], byte[]> record, PartitionCursor cursor)
    {
        // A consumer may read a message twice. Only a log that ends before what was read from it is another log.
        if (record.Offset < cursor.Next && EndsOf(cursor).High < cursor.Next)
        {
            StartNewLog(cursor);
        }

        RouterSession session = SessionOf(cursor);
        var arrival = Arrival.Of(record, cursor.Topic, clock.GetUtcNow());
        Task? schemaFetch = null;
        string? problem = null;
        try
        {
            (arrival, schemaFetch) = Prepare(arrival);
        }
        catch (Exception error)
        {
            problem = Rejections.ReasonFor(error);
        }

        if (schemaFetch is not null)
        {
            WaitForSchema(new TopicPartitionOffset(cursor.Topic, cursor.Partition, record.Offset), schemaFetch);
            return false;
        }

        string? addressProblem = FindModels(arrival);
        if ((problem ?? addressProblem) is { } reason)
        {
            sender.WaitFor(rejections.SendAsync(Output, arrival, models is [var only] ? only : null, reason));
            arrival = arrival.ToPlaceholder();
        }

        foreach (string model in models)
        {
            sender.Add(model, arrival, session);
        }

        sender.MovePast(session, record.Offset, arrival.Value.Length);
        return true;
    }

    protected override void Tick(bool idle)
    {
        StoreDelivered();
        ConfirmCommits();

        // A trickle goes out at once. While a burst is on its way the next one gathers, so records grow with the load.
        if ((idle && !sender.IsSending) || sender.IsBurstFull)
        {
            sender.EndBurst();
            pacer?.WaitForRoom();
        }
    }

    protected override void Review()
    {
        ResumeWaiting(partition => !IsPaused && waitingForSchema[partition].IsCompleted);
        foreach ((_, PartitionCursor cursor) in Monitor.Cursors)
        {
            FollowTopicId(cursor);
        }
    }

    protected override void Committed(TopicPartitionOffset offset)
    {
        // The commit may be of the partition's previous log, so it counts only as far as this session has got.
        if (sessions.TryGetValue((offset.Topic, offset.Partition), out RouterSession? session) && offset.Offset <= session.Delivered)
        {
            session.Committed = Math.Max(session.Committed, offset.Offset);
            newlyCommitted.Add(session);
        }
    }

    protected override void Drain()
    {
        ConfirmCommits();
        sender.Flush(TimeSpan.FromSeconds(2));
    }

    protected override void OnReadError(Error error, string? topic) => addresses.OnReadError(error, topic);

    /// <summary>Fills the list of models, or says why the message has none.</summary>
    private string? FindModels(Arrival arrival)
    {
        models.Clear();
        try
        {
            addresses.FindModels(arrival, models);
            return null;
        }
        catch (Exception error)
        {
            models.Clear();
            metrics.CountUnaddressed();
            return Rejections.ReasonFor(error);
        }
    }

    /// <summary>Checks the size, and turns Avro into JSON, so that neither owners nor a replay depend on the registry.</summary>
    private (Arrival Arrival, Task? SchemaFetch) Prepare(Arrival arrival)
    {
        Addressing.CheckSize(arrival, maxMessageBytes);
        if (registry is null || !SchemaRegistry.IsFramed(arrival.Value.Span))
        {
            return (arrival, null);
        }

        if (!registry.TryToJson(arrival.Value, out byte[] json, out Task fetch))
        {
            return (arrival, fetch);
        }

        Arrival plain = arrival with { Value = json };
        Addressing.CheckSize(plain, maxMessageBytes);
        return (plain, null);
    }

    private void WaitForSchema(TopicPartitionOffset message, Task fetch)
    {
        Consumer.Pause([message.TopicPartition]);
        Consumer.Seek(message);
        waitingForSchema[message.TopicPartition] = fetch;
    }

    private void ResumeWaiting(Func<TopicPartition, bool> isDone)
    {
        foreach (TopicPartition partition in waitingForSchema.Keys.Where(isDone).ToArray())
        {
            Consumer.Resume([partition]);
            waitingForSchema.Remove(partition);
        }
    }

    private RouterSession SessionOf(PartitionCursor cursor)
    {
        if (lastSession is null || lastSession.Partition != cursor.Partition || lastSession.Topic != cursor.Topic)
        {
            lastSession = sessions[(cursor.Topic, cursor.Partition)];
        }

        return lastSession;
    }

    private void StartSession(string topic, int partition, long now, long start, bool isNewLog)
    {
        long previous = sessions.GetValueOrDefault((topic, partition))?.Id ?? 0;
        long id = Math.Max(now, previous + 1);
        sessions[(topic, partition)] = new(topic, partition, id, start, isNewLog) { TimesMadeAgain = inputTopics.TimesMadeAgain(topic) };
        lastSession = null;
    }

    private void StartNewLog(PartitionCursor cursor)
    {
        // No record may hold messages of both logs.
        sender.EndBurst();
        StartSession(cursor.Topic, cursor.Partition, Now, start: 0, isNewLog: true);
        log.TopicMadeAgain(cursor.Topic, cursor.Partition);
    }

    /// <summary>A topic that is made again and passes the old offset before the next fetch shows only in its id.</summary>
    private void FollowTopicId(PartitionCursor cursor)
    {
        RouterSession session = SessionOf(cursor);
        int timesMadeAgain = inputTopics.TimesMadeAgain(cursor.Topic);
        if (timesMadeAgain == session.TimesMadeAgain)
        {
            return;
        }

        session.TimesMadeAgain = timesMadeAgain;
        bool isKnownAlready = session.BeganAtStart && Now - session.Id < NewIdDelayMilliseconds;
        if (!isKnownAlready)
        {
            StartNewLog(cursor);
            Consumer.Seek(new TopicPartitionOffset(cursor.Topic, cursor.Partition, Offset.Beginning));
            cursor.Next = Offset.Unset;
        }
    }

    private void StoreDelivered()
    {
        while (sender.TakeDelivered() is { } reached)
        {
            foreach ((RouterSession session, long next) in reached)
            {
                if (sessions[(session.Topic, session.Partition)] == session)
                {
                    session.Delivered = next;
                    Store(session.Topic, session.Partition, next);
                }
            }
        }
    }

    /// <summary>
    /// An owner tells a replay from a repeat by whether the offsets had been committed. A busy model hears of commits with its next
    /// messages. One that has gone quiet is told here.
    /// </summary>
    private void ConfirmCommits()
    {
        if (newlyCommitted.Count == 0)
        {
            return;
        }

        ILookup<(string Model, string Topic), RouterSession> quiet = newlyCommitted
            .SelectMany(
                session => session.Unconfirmed.Where(last => last.Value < session.Committed),
                (session, last) => (last.Key, session))
            .ToLookup(each => (each.Key, each.session.Topic), each => each.session);
        newlyCommitted.Clear();
        foreach (IGrouping<(string Model, string Topic), RouterSession> each in quiet)
        {
            sender.Confirm(each.Key.Model, each.Key.Topic, each);
            foreach (RouterSession session in each)
            {
                session.Unconfirmed.Remove(each.Key.Model);
            }
        }
    }
}
