using Confluent.Kafka;

namespace StreamCal.Functional.Tests.Harness;

/// <summary>One of the workers' two groups, as an operator sees it with Kafka's tools.</summary>
internal sealed class ConsumerGroup(TestCluster cluster, string name, string topic)
{
    /// <summary>The next offset of each partition, or a negative number where none is committed.</summary>
    public long[] Committed()
    {
        using IConsumer<byte[], byte[]> consumer = cluster.NewConsumer(name);
        return [.. Committed(consumer).Select(each => each.Offset.Value)];
    }

    /// <summary>Waits until the group has committed all that its topic holds.</summary>
    public async Task CaughtUpAsync()
    {
        using IConsumer<byte[], byte[]> consumer = cluster.NewConsumer(name);
        bool IsAtEnd(TopicPartitionOffset position) =>
            Math.Max(position.Offset, 0) >= consumer.QueryWatermarkOffsets(position.TopicPartition, TestCluster.RequestTimeout).High;

        await Eventually.True(() => Committed(consumer).All(IsAtEnd), $"The group {name} has committed all of {topic}.");
    }

    /// <summary>Resets the offsets, while no worker runs. It joins, since the embedded broker takes commits from members alone.</summary>
    public async Task ResetAsync(Func<int, long> offsetOfPartition)
    {
        TopicPartition[] partitions = cluster.PartitionsOf(topic);
        using IConsumer<byte[], byte[]> consumer = cluster.NewConsumer(name);
        consumer.Subscribe(topic);
        await Eventually.True(() =>
        {
            consumer.Consume(TimeSpan.Zero);
            return consumer.Assignment.Count == partitions.Length;
        });
        consumer.Commit(partitions
            .Select(partition => new TopicPartitionOffset(partition, offsetOfPartition(partition.Partition)))
            .Where(position => position.Offset >= 0));
        consumer.Close();
    }

    private IEnumerable<TopicPartitionOffset> Committed(IConsumer<byte[], byte[]> consumer) =>
        consumer.Committed(cluster.PartitionsOf(topic), TestCluster.RequestTimeout).OrderBy(each => each.Partition.Value);
}
