using System.Runtime.InteropServices;
using Confluent.Kafka;

namespace StreamCal.Worker.Broker;

/// <summary>
/// A broker inside this process that speaks Kafka's protocol on a random loopback port. It never compacts, keeps only the
/// newest 5 MiB of each partition, and makes a topic of four partitions for any name that a producer uses.
/// </summary>
internal sealed class EmbeddedBroker : IDisposable
{
    private const int BrokerId = 1;
    private const int ProducerType = 0;

    private readonly nint client;
    private nint cluster;

    public EmbeddedBroker()
    {
        // The cluster needs a client for its bookkeeping. That client has no brokers, and would say so on standard error.
        Span<byte> error = stackalloc byte[512];
        nint config = MockCluster.NewConfig();
        _ = MockCluster.SetConfig(config, "log_level", "0", error, (nuint)error.Length);
        client = MockCluster.NewClient(ProducerType, config, error, (nuint)error.Length);
        cluster = client == 0 ? 0 : MockCluster.New(client, brokers: 1);
        if (cluster == 0)
        {
            throw new InvalidOperationException("The embedded broker could not listen on loopback. Name a cluster with --brokers.");
        }

        MockCluster.SetInitialRebalanceDelay(cluster, milliseconds: 0);
        Address = Marshal.PtrToStringUTF8(MockCluster.Bootstraps(cluster))!;
    }

    /// <summary>Its <c>host:port</c>, for <c>bootstrap.servers</c>.</summary>
    public string Address { get; }

    private nint Cluster => cluster != 0 ? cluster : throw new ObjectDisposedException(nameof(EmbeddedBroker));

    /// <summary>Stands in for the CreateTopics request, which this broker does not answer. An existing topic is left as it is.</summary>
    public void CreateTopic(string name, int partitions)
    {
        ErrorCode result = MockCluster.CreateTopic(Cluster, name, partitions, replicas: 1);
        Check(result == ErrorCode.TopicAlreadyExists ? ErrorCode.NoError : result);
    }

    /// <summary>Drops every connection and refuses new ones. Messages and offsets are kept.</summary>
    public void GoDown() => Check(MockCluster.SetDown(Cluster, BrokerId));

    public void ComeUp() => Check(MockCluster.SetUp(Cluster, BrokerId));

    /// <summary>Answers the next requests of a kind, from any client, with an error.</summary>
    public void FailNext(KafkaRequest request, ErrorCode error, int count) =>
        MockCluster.PushErrors(Cluster, (short)request, (nuint)count, [.. Enumerable.Repeat((int)error, count)]);

    /// <summary>Answers every request for a topic's metadata with an error, until that is set to none.</summary>
    public void SetTopicError(string topic, ErrorCode error) => MockCluster.SetTopicError(Cluster, topic, error);

    public void StopFailing(KafkaRequest request) => MockCluster.ClearErrors(Cluster, (short)request);

    public void Dispose()
    {
        if (Interlocked.Exchange(ref cluster, 0) is not 0 and var running)
        {
            MockCluster.Destroy(running);
            MockCluster.DestroyClient(client);
        }
    }

    private static void Check(ErrorCode result)
    {
        if (result != ErrorCode.NoError)
        {
            throw new KafkaException(result);
        }
    }
}
