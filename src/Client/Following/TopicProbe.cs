using Confluent.Kafka;
using Confluent.Kafka.Admin;

namespace StreamCal.Client.Following;

/// <summary>What a reader is assigned to. It differs once the cluster has been rebuilt, or the topic has other partitions.</summary>
internal sealed record TopicLayout(string? ClusterId, int Partitions)
{
    public bool IsOnEmbeddedBroker => ClusterId?.StartsWith("mockCluster", StringComparison.Ordinal) == true;
}

/// <summary>
/// Asks the cluster about one topic. It has its own connections: on a consumer's, each request would wait behind an idle fetch.
/// </summary>
internal sealed class TopicProbe(IEnumerable<KeyValuePair<string, string>> config, string topic, Action<Error> onError) : IDisposable
{
    private static readonly TimeSpan RequestTimeout = TimeSpan.FromSeconds(3);

    private readonly IAdminClient admin = new AdminClientBuilder(config)
        .SetLogHandler((_, _) => { })
        .SetErrorHandler((_, error) => onError(error))
        .Build();

    /// <exception cref="KafkaException">No broker answers, or the topic does not exist.</exception>
    public TopicLayout Layout()
    {
        TopicMetadata found = admin.GetMetadata(topic, RequestTimeout).Topics[0];
        return found.Error.IsError
            ? throw new KafkaException(found.Error)
            : new TopicLayout(admin.ClusterId(RequestTimeout), found.Partitions.Count);
    }

    /// <summary>The offset after the last message of each partition, in one request to each broker.</summary>
    /// <exception cref="KafkaException">A partition's leader does not answer.</exception>
    public long[] EndOffsets(int partitions)
    {
        IEnumerable<TopicPartitionOffsetSpec> latest = Enumerable.Range(0, partitions).Select(partition =>
            new TopicPartitionOffsetSpec { TopicPartition = new(topic, partition), OffsetSpec = OffsetSpec.Latest() });
        var options = new ListOffsetsOptions { RequestTimeout = RequestTimeout, IsolationLevel = IsolationLevel.ReadCommitted };
        ListOffsetsResult result = admin.ListOffsetsAsync(latest, options).GetAwaiter().GetResult();
        long[] ends = new long[partitions];
        foreach (TopicPartitionOffsetError end in result.ResultInfos.Select(each => each.TopicPartitionOffsetError))
        {
            ends[end.Partition] = end.Offset;
        }

        return ends;
    }

    public void Dispose() => admin.Dispose();
}
