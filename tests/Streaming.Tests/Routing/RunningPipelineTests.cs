using System.Text;
using Confluent.Kafka;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using StreamCal.Contracts;
using StreamCal.Models.Loading;
using StreamCal.Streaming.Catalogues;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Monitoring;
using StreamCal.Streaming.Publishing;
using StreamCal.Worker.Broker;
using StreamCal.Worker.Monitoring;

namespace StreamCal.Streaming.Tests.Routing;

/// <summary>The whole pipeline in this process, where a test can tell it what a real cluster would.</summary>
public sealed class RunningPipelineTests : IAsyncDisposable
{
    private readonly EmbeddedBroker broker = new();
    private readonly IProducer<Null, string> producer;
    private readonly ClockAhead clock = new();
    private Pipeline pipeline;

    public RunningPipelineTests()
    {
        Array.ForEach(TopicPlan.For(new(), 1), plan => broker.CreateTopic(plan.Name, plan.Partitions));
        producer = new ProducerBuilder<Null, string>(new ProducerConfig { BootstrapServers = broker.Address })
            .SetLogHandler((_, _) => { }).Build();
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(pipeline.Get<IEnumerable<IHostedService>>().Select(job => job.StopAsync(CancellationToken.None)));
        pipeline.Dispose();
        producer.Dispose();
        broker.Dispose();
    }

    [Fact]
    public async Task A_topic_that_shows_only_by_its_id_that_it_was_made_again_is_read_from_its_start()
    {
        await StartAsync(Tiny.Model());
        pipeline.Get<InputTopics>().ReportId(Topics.Predictions, "first");
        await SendAsync(Topics.Predictions, 30);
        await Eventually.True(() => Count("accepted") == 30);
        clock.Ahead = TimeSpan.FromMinutes(2);

        pipeline.Get<InputTopics>().ReportId(Topics.Predictions, "second");

        await Eventually.True(() => Count("accepted") == 60);
        Assert.Contains(pipeline.Log.Lines, line => line.Contains("has been made again"));
    }

    [Theory]
    [InlineData(1, "true")]
    [InlineData(2, null)]
    public async Task A_rejected_topic_that_refuses_a_message_gets_its_start_or_else_a_log_line(int refusals, string? truncated)
    {
        pipeline = new Pipeline(brokers: broker.Address);
        Cluster cluster = pipeline.Get<Cluster>();
        using TrackedProducer output = cluster.NewTrackedProducer(cluster.Kafka.OutputProducer(), toleratesRefusals: true);
        Task Reject(string value) => pipeline.Get<Streaming.Ingest.Rejections>().SendAsync(output, Tiny.Arrival(value, 0), null, "Why.");
        broker.FailNext(KafkaRequest.Produce, ErrorCode.MsgSizeTooLarge, refusals);

        await Reject(new string('x', 900_000));
        await Reject("next");

        using IConsumer<byte[], byte[]> reader = cluster.NewConsumer(cluster.Kafka.Consumer("test")).Build();
        reader.Assign(new TopicPartitionOffset(cluster.Topics.Rejected, 0, Offset.Beginning));
        Headers first = reader.Consume(TestContext.Current.CancellationToken).Message.Headers;
        Assert.Equal(truncated, first.TryGetLastBytes("streamcal-truncated", out byte[] value) ? Encoding.UTF8.GetString(value) : null);
        Assert.Equal(truncated is null, pipeline.Log.Lines.Any(line => line.Contains("Raise its max.message.bytes")));
        Assert.Null(output.Failure);
    }

    [Fact]
    public async Task A_models_own_topic_that_is_missing_fails_that_model_alone_until_it_is_there()
    {
        Model own = Tiny.Model("""{"topic":"scoring.log"}""", name: "own");
        await StartAsync(own, Tiny.Model());
        await SendAsync(Topics.Predictions, 10, "\"model\":\"tiny\",");
        await Eventually.True(() => Count("accepted") == 10);
        Assert.Contains("scoring.log does not exist", pipeline.Get<ModelStatuses>().Of(own).Reason);
        Assert.Equal("failing", pipeline.Get<ModelStatuses>().Of(own).Status);

        broker.CreateTopic("scoring.log", 2);
        await SendAsync("scoring.log", 20);

        await Eventually.True(() => pipeline.Metric("events_total", "accepted", "\"own\"") == 20);
        Assert.NotEqual("failing", pipeline.Get<ModelStatuses>().Of(own).Status);
    }

    [Fact]
    public async Task A_models_own_topic_that_is_forbidden_fails_that_model_alone()
    {
        broker.CreateTopic("secret", 1);
        broker.SetTopicError("secret", ErrorCode.TopicAuthorizationFailed);
        Model own = Tiny.Model("""{"topic":"secret"}""", name: "own");

        await StartAsync(own);

        Assert.Contains("does not let this worker read secret", pipeline.Get<ModelStatuses>().Of(own).Reason);
        Assert.Equal((null, null), (pipeline.Get<FatalError>().Reason, pipeline.Get<Cluster>().Problem));
    }

    [Fact]
    public async Task A_topic_that_vanishes_takes_readiness_away_until_it_is_set_up_again()
    {
        await StartAsync(Tiny.Model());
        Cluster cluster = pipeline.Get<Cluster>();

        broker.SetTopicError(cluster.Topics.Rejected, ErrorCode.UnknownTopicOrPart);
        await Eventually.True(() => cluster.Problem?.Contains("A topic is missing") == true);
        broker.SetTopicError(cluster.Topics.Rejected, ErrorCode.NoError);
        await Eventually.True(() => cluster.Problem is null);

        await SendAsync(Topics.Predictions, 10);
        await Eventually.True(() => Count("accepted") >= 10);
    }

    [Fact]
    public async Task A_thresholds_topic_that_another_worker_made_again_gets_the_updates_of_quiet_models()
    {
        await StartAsync(Tiny.Model());
        UpdateBoard board = pipeline.Get<UpdateBoard>();
        pipeline.Get<InputTopics>().ReportId(Topics.Thresholds, "first");
        await Eventually.True(() => board.Find("tiny") is not null);
        long sequence = board.Find("tiny").Update.Sequence;

        pipeline.Get<InputTopics>().ReportId(Topics.Thresholds, "second");

        await Eventually.True(() => board.Find("tiny").Update.Sequence > sequence);
    }

    [Fact]
    public async Task Writes_that_stall_for_the_models_own_topics_take_readiness_away()
    {
        await StartAsync(Tiny.Model());
        var stages = new StageMonitors(pipeline.Get<IStreamMetrics>(), clock, pipeline.Get<ILogger<StageMonitor>>());
        var readiness = new ReadinessCheck(
            pipeline.Get<Cluster>(), pipeline.Get<UpdateBoard>(), stages, pipeline.Get<IHostApplicationLifetime>());
        stages.Predictions.Report(joined: true, waitingMessages: 0, stalled: null);
        stages.Windows.Report(joined: true, waitingMessages: 0, stalled: null);
        await Eventually.True(() => readiness.Problem is null);

        stages.ModelTopics.Report(joined: true, waitingMessages: 0, stalled: "routed");

        Assert.Contains("writes to routed", readiness.Problem);
    }

    [Fact]
    public async Task A_damaged_routed_record_is_rejected_with_its_reason()
    {
        await StartAsync(Tiny.Model());

        await producer.ProduceAsync(new TopicNames().Routed, new() { Value = "junk" }, TestContext.Current.CancellationToken);

        await Eventually.True(() => Count("rejected") == 1);
        Assert.Contains("Only workers", Assert.Single(pipeline.Get<Streaming.Ingest.Rejections>().Recent).Reason);
    }

    private double Count(string outcome) => pipeline.Metric("events_total", outcome);

    private Task<DeliveryResult<Null, string>[]> SendAsync(string topic, int events, string fields = "") =>
        Task.WhenAll(Enumerable.Range(0, events).Select(at => producer.ProduceAsync(topic, new() { Value = Tiny.Event(at, fields) })));

    private async Task StartAsync(params Model[] models)
    {
        // The embedded broker makes every rebalance last about a session.
        var kafka = new KafkaSettings(broker.Address, new Dictionary<string, string> { ["session.timeout.ms"] = "4000" });
        pipeline = new Pipeline(
            clock, configure: services => services.AddSingleton(new Catalogue(models)).AddSingleton(new StreamingSettings(kafka)));
        await Task.WhenAll(pipeline.Get<IEnumerable<IHostedService>>().Select(job => job.StartAsync(CancellationToken.None)));
        await Eventually.True(() => pipeline.Get<StageMonitors>() is { Predictions.IsJoined: true, Windows.IsJoined: true });
    }

    private sealed class ClockAhead : TimeProvider
    {
        public TimeSpan Ahead { get; set; }

        public override DateTimeOffset GetUtcNow() => base.GetUtcNow() + Ahead;
    }
}
