using Confluent.Kafka;
using Microsoft.Extensions.Time.Testing;
using StreamCal.Streaming.Kafka;
using StreamCal.Worker.Broker;

namespace StreamCal.Streaming.Tests.Kafka;

public sealed class ClusterTests : IDisposable
{
    private readonly EmbeddedBroker broker = new();
    private readonly FakeTimeProvider clock = new();
    private readonly Lifeline lifeline = new(() => { }, new ListLogger());
    private readonly Cluster cluster;

    public ClusterTests() =>
        cluster = new(new(new KafkaSettings(broker.Address, new Dictionary<string, string>())), lifeline, clock, new ListLogger());

    public void Dispose() => broker.Dispose();

    [Fact]
    public void Failing_to_authenticate_is_fatal_only_once_it_has_lasted()
    {
        cluster.OnError(ErrorCode.Local_Authentication);
        clock.Advance(TimeSpan.FromSeconds(29));
        cluster.OnError(ErrorCode.Local_Authentication);
        Assert.Null(lifeline.Failure);

        clock.Advance(TimeSpan.FromSeconds(1));
        cluster.OnError(ErrorCode.Local_Authentication);

        Assert.Contains("credentials", lifeline.Failure);
    }

    [Fact]
    public async Task Nothing_overtakes_a_message_that_failed_before_it_was_queued()
    {
        using Outbox outbox = cluster.NewOutbox(cluster.Kafka.StageProducer());

        await Assert.ThrowsAnyAsync<KafkaException>(() => outbox.SendAsync("t", new() { Value = new byte[2_000_000] }));

        await Assert.ThrowsAnyAsync<KafkaException>(() => outbox.SendAsync("t", new() { Value = [1] }));
    }

    [Fact]
    public async Task In_an_outage_an_outbox_fills_and_stalls_and_afterwards_has_room()
    {
        broker.CreateTopic("t", 1);
        broker.GoDown();
        using Outbox outbox = cluster.NewOutbox(cluster.Kafka.StageProducer());

        Task sent = Task.WhenAll(Enumerable.Range(0, 40).Select(_ => outbox.SendAsync("t", new() { Value = new byte[900_000] })));
        clock.Advance(TimeSpan.FromSeconds(16));
        Assert.Equal((true, "t"), (outbox.IsFull, outbox.StalledTopic));
        broker.ComeUp();
        await sent;

        Assert.Equal((true, null), (outbox.HasRoom, outbox.StalledTopic));
    }
}
