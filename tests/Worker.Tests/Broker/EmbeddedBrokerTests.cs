using System.Diagnostics;
using Confluent.Kafka;
using StreamCal.Worker.Broker;

namespace StreamCal.Worker.Tests.Broker;

public sealed class EmbeddedBrokerTests : IDisposable
{
    private readonly EmbeddedBroker broker = new();
    private readonly IProducer<Null, string> producer;

    public EmbeddedBrokerTests()
    {
        broker.CreateTopic("t", partitions: 1);
        producer = new ProducerBuilder<Null, string>(new ProducerConfig { BootstrapServers = broker.Address })
            .SetLogHandler((_, _) => { })
            .Build();
    }

    public void Dispose()
    {
        producer.Dispose();
        broker.Dispose();
    }

    [Fact]
    public async Task A_client_can_tell_that_its_broker_is_an_embedded_one()
    {
        await Produce("hello");

        Assert.True(Streaming.Kafka.KafkaSettings.IsEmbeddedBehind(producer));
    }

    [Fact]
    public async Task Kcat_reads_from_another_process_what_was_produced()
    {
        string kcat = Tool.Require("kcat");
        await Produce("hello");

        using var process = Process.Start(
            new ProcessStartInfo(kcat, ["-C", "-e", "-q", "-b", broker.Address, "-t", "t"]) { RedirectStandardOutput = true });

        Assert.Equal("hello", (await process.StandardOutput.ReadToEndAsync(TestContext.Current.CancellationToken)).Trim());
    }

    [Fact]
    public async Task An_injected_error_fails_one_request()
    {
        broker.FailNext(KafkaRequest.Produce, ErrorCode.InvalidRecord, count: 1);

        var failure = await Assert.ThrowsAsync<ProduceException<Null, string>>(() => Produce("refused"));

        Assert.Equal(ErrorCode.InvalidRecord, failure.Error.Code);
        Assert.Equal(0, (await Produce("taken")).Offset.Value);
    }

    [Fact]
    public async Task Messages_outlive_an_outage_and_a_second_creation()
    {
        await Produce("before");
        broker.GoDown();
        Task<DeliveryResult<Null, string>> during = Produce("during");
        await Task.Delay(200, TestContext.Current.CancellationToken);
        Assert.False(during.IsCompleted);

        broker.ComeUp();
        broker.CreateTopic("t", partitions: 1);

        Assert.Equal(1, (await during).Offset.Value);
    }

    private Task<DeliveryResult<Null, string>> Produce(string value) => producer.ProduceAsync("t", new() { Value = value });
}
