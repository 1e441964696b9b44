using Confluent.Kafka;
using Microsoft.Extensions.Time.Testing;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Monitoring;
using StreamCal.Worker.Broker;

namespace StreamCal.Streaming.Tests.Kafka;

public sealed class ClusterTests : IDisposable
{
    private readonly EmbeddedBroker broker = new();
    private readonly FakeTimeProvider clock = new();
    private readonly Pipeline pipeline;
    private readonly Cluster cluster;

    public ClusterTests()
    {
        pipeline = new Pipeline(clock, broker.Address);
        cluster = pipeline.Get<Cluster>();
    }

    public void Dispose()
    {
        pipeline.Dispose();
        broker.Dispose();
    }

    [Fact]
    public void Not_being_ready_has_the_true_cause_until_a_broker_answers()
    {
        cluster.OnError(new Error(ErrorCode.Local_Ssl, "certificate verify failed"));
        cluster.OnError(ErrorCode.Local_AllBrokersDown);
        Assert.Contains("certificate verify failed", cluster.Problem);

        cluster.ReportReachable(true);
        cluster.ReportReachable(false);

        Assert.DoesNotContain("certificate", cluster.Problem);
    }

    [Fact]
    public void Failing_to_authenticate_is_fatal_only_once_it_has_lasted()
    {
        cluster.OnError(ErrorCode.Local_Authentication);
        clock.Advance(TimeSpan.FromSeconds(29));
        cluster.OnError(ErrorCode.Local_Authentication);
        Assert.Null(pipeline.Get<FatalError>().Reason);

        clock.Advance(TimeSpan.FromSeconds(1));
        cluster.OnError(ErrorCode.Local_Authentication);

        Assert.Contains("credentials", pipeline.Get<FatalError>().Reason);
    }

    [Fact]
    public async Task Nothing_overtakes_a_message_that_failed_before_it_was_queued()
    {
        using TrackedProducer producer = cluster.NewTrackedProducer(cluster.Kafka.GaplessProducer());

        await Assert.ThrowsAnyAsync<KafkaException>(() => producer.SendAsync("t", new() { Value = new byte[2_000_000] }));

        await Assert.ThrowsAnyAsync<KafkaException>(() => producer.SendAsync("t", new() { Value = [1] }));
    }

    [Fact]
    public async Task In_an_outage_a_producer_fills_and_stalls_and_afterwards_has_room()
    {
        broker.CreateTopic("t", 1);
        broker.GoDown();
        using TrackedProducer producer = cluster.NewTrackedProducer(cluster.Kafka.GaplessProducer());

        Task sent = Task.WhenAll(Enumerable.Range(0, 40).Select(_ => producer.SendAsync("t", new() { Value = new byte[900_000] })));
        clock.Advance(TimeSpan.FromSeconds(16));
        Assert.Equal((true, "t"), (producer.IsFull, producer.StalledTopic));
        broker.ComeUp();
        await sent;

        Assert.Equal((true, null), (producer.HasRoom, producer.StalledTopic));
    }
}
