using System.Text;
using System.Text.Json.Nodes;
using Confluent.Kafka;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using StreamCal.Contracts;
using StreamCal.Worker.Broker;

namespace StreamCal.Client.Tests;

public class StreamCalClientTests
{
    private static readonly ThresholdUpdate Stored =
        ThresholdUpdate.FromJson(File.ReadAllBytes(Repository.PathOf("tests/data/formats/update-v1.json")));

    private readonly FakeTimeProvider clock = new(Stored.Time);

    [Fact]
    public void Before_the_first_update_the_set_holds_every_label()
    {
        PredictionSet set = New().Predict([0.1, 0.7, 0.2]);

        Assert.Equal(["b", "c", "a"], set.Labels);
        Assert.Equal((null, null), (set.Update, set.Age));
    }

    [Fact]
    public void Old_updates_on_the_topic_are_never_in_force()
    {
        var client = new StreamCalClient(Options("unused"), clock, NullLogger.Instance);
        client.Receive(Message(Update(1, 0.5)));
        client.Receive(Message(Update(2, 0.5)));
        Assert.Equal((null, false), (client.Update, client.FirstUpdate.IsCompleted));

        client.CatchUp();

        Assert.Equal((2, true), (client.Update.Sequence, client.FirstUpdate.IsCompleted));
    }

    [Fact]
    public void Classes_are_matched_by_name_and_the_set_says_how_old_its_threshold_is()
    {
        StreamCalClient client = New();
        client.Receive(Message(
            Update(1, 0) with { Classes = ["c", "a", "b"], Levels = [Stored.Levels[0] with { ClassThresholds = [null, 0.1, 0.5] }] }));
        clock.Advance(TimeSpan.FromMinutes(3));

        PredictionSet set = client.Predict([0.4, 0.6, 0]);

        Assert.Equal([(1, "b"), (2, "c")], set.Indices.Zip(set.Labels));
        Assert.Equal(TimeSpan.FromMinutes(3), set.Age);
    }

    [Fact]
    public void An_update_that_is_stale_foreign_or_unusable_changes_nothing()
    {
        StreamCalClient client = New();
        client.Receive(Message(Update(5, 0.5)));

        Array.ForEach([Update(5, 1), Update(4, 1), Update(6, 1) with { Model = "other" }, Update(7, 1) with { Classes = ["a", "b", "z"] }],
            each => client.Receive(Message(each)));
        client.Receive(new() { Key = "m"u8.ToArray(), Value = "{"u8.ToArray() });

        Assert.Equal(["a"], client.Predict([0.6, 0.3, 0.1]).Labels);
    }

    [Theory]
    [InlineData(false, "")]
    [InlineData(true, "a")]
    public void An_empty_set_can_keep_the_top_label(bool keep, string labels)
    {
        StreamCalClient client = New(keep);
        client.Receive(Message(Update(1, 0.5)));

        Assert.Equal(labels, string.Concat(client.Predict([0.34, 0.33, 0.33]).Labels));
    }

    [Fact]
    public void What_is_not_probabilities_is_refused_even_before_the_first_update()
    {
        Assert.Throws<ArgumentException>(() => New().Predict([2.0, -1, 0]));
        Assert.Throws<ArgumentException>(() => New().Predict([0.5, 0.5]));
    }

    [Fact]
    public void Each_set_agrees_with_its_own_update_while_updates_pour_in()
    {
        StreamCalClient client = New();
        client.Receive(Message(Update(1, 1)));

        Parallel.Invoke(
            () => Enumerable.Range(2, 2000).ToList().ForEach(sequence => client.Receive(Message(Update(sequence, sequence % 2)))),
            () => Parallel.For(0, 50_000, _ =>
            {
                PredictionSet set = client.Predict([0.6, 0.3, 0.1]);
                Assert.Equal(set.Update.Sequence % 2 * 3, set.Labels.Count);
            }));
    }

    [Fact]
    public async Task A_host_follows_each_model_through_an_outage_and_logs_predictions()
    {
        using var broker = new EmbeddedBroker();
        broker.CreateTopic(Topics.Thresholds, 3);
        broker.CreateTopic(Topics.Predictions, 1);
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddStreamCal(Options(broker.Address))
            .AddStreamCal(new() { Brokers = broker.Address, Model = "n", Classes = ["a", "b", "c"] });
        using IHost host = builder.Build();
        StreamCalClient first =
            host.Services.GetRequiredService<StreamCalClient>(), second = host.Services.GetRequiredKeyedService<StreamCalClient>("n");
        broker.GoDown();
        await host.StartAsync(TestContext.Current.CancellationToken);

        Assert.Equal(3, first.Predict([1.0, 0, 0]).Labels.Count);
        Assert.True(first.Log([1.5, double.NaN], [1.0, 0, 0], "e1"));
        Assert.True(second.LogNamed(new Dictionary<string, object> { ["x"] = 2, ["region"] = "EU", ["gap"] = null }, [0.0, 1, 0]));
        broker.ComeUp();
        using IProducer<byte[], byte[]> producer = new ProducerBuilder<byte[],
        byte[]>(new ProducerConfig { BootstrapServers = broker.Address }).Build();
        await producer.ProduceAsync(Topics.Thresholds, Message(Update(3, 0.5)), TestContext.Current.CancellationToken);
        await producer.ProduceAsync(Topics.Thresholds, Message(Update(8, 0.5) with { Model = "n" }), TestContext.Current.CancellationToken);
        await Eventually.True(() => first.FirstUpdate.IsCompleted && second.FirstUpdate.IsCompleted);
        await host.StopAsync(TestContext.Current.CancellationToken);

        Assert.Equal((3, 8), (first.Update.Sequence, second.Update.Sequence));
        Assert.False(first.Log([1.0, 2], [1.0, 0, 0]));
        using IConsumer<Ignore, string> consumer = new ConsumerBuilder<Ignore,
        string>(new ConsumerConfig { BootstrapServers = broker.Address, GroupId = "test" }).Build();
        consumer.Assign(new TopicPartitionOffset(Topics.Predictions, 0, 0));
        Assert.Equal(
            ["""m [1.5,"NaN"] {"a":1,"b":0,"c":0}""", """n {"x":2,"region":"EU","gap":null} {"a":0,"b":1,"c":0}"""],
            Enumerable.Range(0, 2).Select(_ => JsonNode.Parse(consumer.Consume(TimeSpan.FromMinutes(1)).Message.Value))
                .Select(json => $"{json["model"]} {json["features"].ToJsonString()} {json["probabilities"].ToJsonString()}").Order());
    }

    private static StreamCalOptions Options(string brokers, bool keep = false) =>
        new() { Brokers = brokers, Model = "m", Classes = ["a", "b", "c"], KeepTopLabel = keep };

    private static ThresholdUpdate Update(long sequence, double threshold) => Stored with
    {
        Model = "m",
        Sequence = sequence,
        Score = "lac",
        Classes = ["a", "b", "c"],
        Levels = [Stored.Levels[0] with { Threshold = threshold, ClassThresholds = null }],
    };

    private static Message<byte[], byte[]> Message(ThresholdUpdate update) => new()
    {
        Key = Encoding.UTF8.GetBytes(update.Model),
        Value = update.ToJson(),
    };

    private StreamCalClient New(bool keep = false)
    {
        var client = new StreamCalClient(Options("unused", keep), clock, NullLogger.Instance);
        client.CatchUp();
        return client;
    }
}
