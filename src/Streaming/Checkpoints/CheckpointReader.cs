using System.Text;
using Confluent.Kafka;
using StreamCal.Core;
using StreamCal.Models.Labels;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Checkpoints;

/// <summary>Finds a partition's last head from the end of its log, and reads only the stretch that the head points to.</summary>
internal sealed class CheckpointReader : IDisposable
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(8);

    private readonly IConsumer<byte[], byte[]> consumer;
    private readonly string topic;
    private readonly ILogger log;

    public CheckpointReader(Cluster cluster, ILogger<CheckpointReader> log)
    {
        topic = cluster.Topics.State;
        this.log = log;
        ConsumerConfig config = cluster.Kafka.Consumer(cluster.GroupFor("restore"));
        config.EnableAutoCommit = false;
        config.EnablePartitionEof = true;
        config.AutoOffsetReset = AutoOffsetReset.Earliest;

        // Each jump to another offset waits for the fetch before it to be answered.
        config.FetchWaitMaxMs = 10;
        consumer = cluster.NewConsumer(config).Build();
    }

    public long RecordsRead { get; private set; }

    public WatermarkOffsets Ends(TopicPartition partition) => consumer.QueryWatermarkOffsets(partition, Timeout);

    /// <summary>A model whose chunks are lost is left out, and starts a new window.</summary>
    public Checkpoint Read(int partition)
    {
        WatermarkOffsets ends = Ends(new(topic, partition));
        (CheckpointHead head, long headOffset) = FindHead(partition, ends.Low, ends.High);
        long from = Math.Max(ends.Low, head.Models.Min(model => (long?)model.FirstOffset) ?? headOffset);
        Dictionary<(string Key, long Generation), byte[]> records = Gather(head, Records(partition, from, headOffset));
        Dictionary<string, ModelState> models = [];
        Dictionary<string, SavedPart[]> parts = [];
        foreach (SavedModel model in head.Models)
        {
            try
            {
                (models[model.Name], parts[model.Name]) = ReadModel(model, records, partition);
                log.Restored(model.Name, models[model.Name].Entries.Length, partition);
            }
            catch (InvalidDataException error)
            {
                log.CheckpointLost(topic, partition, $"{Wording.Quote(model.Name)} starts a new window. {error.Message}");
            }
        }

        return new Checkpoint(head, models) { Parts = parts };
    }

    public void Dispose() => consumer.Dispose();

    /// <summary>Label parts outlive the save that wrote them, so all are kept until the extensions say which count.</summary>
    private static Dictionary<(string Key, long Generation), byte[]> Gather(
        CheckpointHead head, IEnumerable<ConsumeResult<byte[], byte[]>> stretch)
    {
        HashSet<long> generations = [.. head.Models.Select(model => model.Generation)];
        Dictionary<(string Key, long Generation), byte[]> records = [];
        foreach (Message<byte[], byte[]> record in stretch.Select(record => record.Message))
        {
            if (Frames.GenerationOf(record.Value) is { } generation
                && (generations.Contains(generation) || record.Value[0] == Frames.ExtensionVersion))
            {
                records[(Encoding.UTF8.GetString(record.Key ?? []), generation)] = record.Value;
            }
        }

        return records;
    }

    private (ModelState State, SavedPart[] Parts) ReadModel(
        SavedModel model, Dictionary<(string Key, long Generation), byte[]> records, int partition)
    {
        ModelState state =
            Chunks.Read(Enumerable.Range(0, model.Chunks)
                .Select(chunk => records.GetValueOrDefault((model.KeyOf(chunk), model.Generation))));
        byte[]? extensionRecord = records.GetValueOrDefault((model.ExtensionKey, model.Generation));
        if (ReadExtension(model, extensionRecord, partition) is not var (extension, saved))
        {
            return (state, []);
        }

        List<StatePart> parts = [];
        foreach (SavedPart part in saved)
        {
            try
            {
                byte[]? stored = records.GetValueOrDefault((part.KeyIn(model.Name), part.Generation));
                parts.Add(new StatePart(part.Name, Frames.Open(stored, Frames.ExtensionVersion).ToArray()));
            }
            catch (InvalidDataException error)
            {
                log.CheckpointLost(
                    topic, partition, $"Some late labels of {Wording.Quote(model.Name)} will find no event. {error.Message}");
            }
        }

        return (state with { Extension = extension, LabelParts = parts }, saved);
    }

    private (StateExtension, SavedPart[])? ReadExtension(SavedModel model, byte[]? record, int partition)
    {
        try
        {
            return record is null ? null : StateExtension.Read(record);
        }
        catch (InvalidDataException error)
        {
            log.CheckpointLost(topic, partition, $"{Wording.Quote(model.Name)} keeps its window, and loses its tallies. {error.Message}");
            return null;
        }
    }

    // The head is the last record, unless the last owner died while it was saving.
    private (CheckpointHead Head, long Offset) FindHead(int partition, long low, long end)
    {
        for (long stretch = 1; end > low; stretch *= 8)
        {
            long start = Math.Max(low, end - stretch);
            foreach (ConsumeResult<byte[], byte[]> record in Records(partition, start, end)
                .Where(record => record.Message.Key.AsSpan().SequenceEqual(CheckpointHead.Key))
                .Reverse())
            {
                try
                {
                    return (CheckpointHead.FromJson(record.Message.Value ?? []), record.Offset);
                }
                catch (InvalidDataException error)
                {
                    log.CheckpointLost(topic, partition, $"{error.Message} An earlier one is used if there is one.");
                }
            }

            end = start;
        }

        return (CheckpointHead.None, low);
    }

    private IEnumerable<ConsumeResult<byte[], byte[]>> Records(int partition, long from, long end)
    {
        if (from < end)
        {
            consumer.Assign(new TopicPartitionOffset(topic, partition, from));
        }

        for (long next = from; next < end; RecordsRead++)
        {
            ConsumeResult<byte[], byte[]> record = consumer.Consume(Timeout)
                ?? throw new KafkaException(new Error(ErrorCode.Local_TimedOut, $"Reading {topic} timed out"));
            next = record.IsPartitionEOF ? end : record.Offset + 1;
            if (!record.IsPartitionEOF && record.Offset < end)
            {
                yield return record;
            }
        }
    }
}
