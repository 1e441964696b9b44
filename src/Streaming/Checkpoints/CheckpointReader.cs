using System.Text;
using Confluent.Kafka;
using StreamCal.Formats.Values;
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

    public CheckpointReader(Cluster cluster, string group, ILogger log)
    {
        (topic, this.log) = (cluster.Topics.State, log);
        ConsumerConfig config = cluster.Kafka.Consumer(group);
        (config.EnableAutoCommit, config.EnablePartitionEof, config.AutoOffsetReset) = (false, true, AutoOffsetReset.Earliest);
        consumer = cluster.NewConsumer(config).Build();
    }

    public long RecordsRead { get; private set; }

    public WatermarkOffsets Ends(TopicPartition partition) => consumer.QueryWatermarkOffsets(partition, Timeout);

    /// <summary>A model whose chunks are lost is left out, and starts a new window.</summary>
    public Checkpoint Read(int partition)
    {
        WatermarkOffsets ends = Ends(new(topic, partition));
        (CheckpointHead head, long headOffset) = FindHead(partition, ends.Low, ends.High);
        Dictionary<(string Key, long? Generation), byte[]?> chunks = head.Models
            .SelectMany(model => Enumerable.Range(0, model.Chunks).Select(chunk => (model.KeyOf(chunk), (long?)model.Generation)))
            .Distinct()
            .ToDictionary(key => key, _ => (byte[]?)null);
        long from = Math.Max(ends.Low, head.Models.Min(model => (long?)model.FirstOffset) ?? headOffset);
        foreach (Message<byte[], byte[]> record in Records(partition, from, headOffset).Select(record => record.Message))
        {
            if ((Encoding.UTF8.GetString(record.Key ?? []), Chunks.GenerationOf(record.Value)) is var key && chunks.ContainsKey(key))
            {
                chunks[key] = record.Value;
            }
        }

        Dictionary<string, ModelState> models = [];
        foreach (SavedModel model in head.Models)
        {
            try
            {
                models[model.Name] =
                    Chunks.Read(Enumerable.Range(0, model.Chunks).Select(chunk => chunks[(model.KeyOf(chunk), model.Generation)]));
                log.Restored(model.Name, models[model.Name].Entries.Length, partition);
            }
            catch (InvalidDataException error)
            {
                log.CheckpointLost(topic, partition, $"{Quoting.Quote(model.Name)} starts a new window. {error.Message}");
            }
        }

        return new Checkpoint(head, models);
    }

    public void Dispose() => consumer.Dispose();

    // The head is the last record, unless the last owner died while it was saving.
    private (CheckpointHead Head, long Offset) FindHead(int partition, long low, long end)
    {
        for (long stretch = 1; end > low; end -= stretch, stretch *= 8)
        {
            foreach (ConsumeResult<byte[], byte[]> record in Records(partition, Math.Max(low, end - stretch), end)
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
