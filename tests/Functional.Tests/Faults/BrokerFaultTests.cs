using System.Net;
using Confluent.Kafka;
using StreamCal.Functional.Tests.Harness;
using StreamCal.Worker.Broker;

namespace StreamCal.Functional.Tests.Faults;

public sealed class BrokerFaultTests : FaultScenario
{
    private const string OnlyEmbedded = "Only the embedded broker can be made to fail a request.";

    [Fact]
    public async Task Through_an_outage_the_worker_is_alive_and_not_ready_and_then_carries_on()
    {
        string stop = Environment.GetEnvironmentVariable("STREAMCAL_TEST_STOP");
        string start = Environment.GetEnvironmentVariable("STREAMCAL_TEST_START");
        Assert.SkipWhen(
            Cluster.Embedded is null && (stop is null || start is null), "STREAMCAL_TEST_STOP and STREAMCAL_TEST_START are not set.");
        WorkerProcess worker = await StartAsync();
        await SendAsync(600);

        await Switch(Cluster.Embedded is null ? null : Cluster.Embedded.GoDown, stop);
        Task sending = SendAsync(300);
        await Eventually.True(async () => !await worker.IsReadyAsync());
        Assert.Equal("ok\n", await worker.Http.GetStringAsync("/healthz", TestContext.Current.CancellationToken));
        await Switch(Cluster.Embedded is null ? null : Cluster.Embedded.ComeUp, start);
        await sending;
        await worker.ReadyAsync();
        await SendAsync(123);

        await VerifyAsync(worker);
    }

    [Fact]
    public async Task While_kafka_is_known_to_be_down_a_post_fails_at_once_and_is_not_sent_later()
    {
        Assert.SkipWhen(Cluster.Embedded is null, "This stops the embedded broker.");

        // A post that waited for Kafka would now outlast the HTTP client's own timeout.
        WorkerProcess worker = await StartAsync("300ms", "--kafka", "message.timeout.ms=600000");
        Cluster.Embedded.GoDown();

        // Not being ready is not enough: the group's session can end before the worker has found the brokers gone.
        await Eventually.True(async () => (await worker.StatusAsync()).ToJsonString().Contains("No broker answers"));

        using var body = new StringContent(Landsat.Event(0, "spread"));
        using HttpResponseMessage answer =
            await worker.Http.PostAsync("/v1/models/spread/events", body, TestContext.Current.CancellationToken);

        Assert.Equal(HttpStatusCode.ServiceUnavailable, answer.StatusCode);
        Assert.NotNull(answer.Headers.RetryAfter);
        Cluster.Embedded.ComeUp();
        await worker.ReadyAsync();
        await SendAsync(500);
        await VerifyAsync(worker);
    }

    [Fact]
    public async Task Failed_produce_and_commit_requests_lose_nothing()
    {
        Assert.SkipWhen(Cluster.Embedded is null, OnlyEmbedded);
        WorkerProcess worker = await StartAsync();
        foreach (ErrorCode error in new[] { ErrorCode.NotEnoughReplicas, ErrorCode.Unknown })
        {
            // The worker is held still, so that its requests and not the test's are the ones to fail.
            await worker.Child.SignalAsync("STOP");
            await SendAsync(500);
            Cluster.Embedded.FailNext(KafkaRequest.Produce, error, 3);
            Cluster.Embedded.FailNext(KafkaRequest.OffsetCommit, ErrorCode.OffsetMetadataTooLarge, 3);
            await worker.Child.SignalAsync("CONT");
            await CaughtUpAsync(worker);
        }

        await worker.Child.PrintsAsync("starts again");
        await VerifyAsync(worker);
    }

    [Fact]
    public async Task A_worker_whose_writes_are_stuck_says_so_and_pauses_reading_until_they_get_through()
    {
        const int Flood = 60_000;
        Assert.SkipWhen(Cluster.Embedded is null, OnlyEmbedded);
        WorkerProcess worker = await StartAsync("300ms", "--kafka", "delivery.timeout.ms=1000");
        await worker.Child.SignalAsync("STOP");
        await Task.WhenAll(Enumerable.Range(0, Flood).Select(at => Cluster.SendAsync($"{at}", "{}")));

        Cluster.Embedded.FailNext(KafkaRequest.Produce, ErrorCode.NotEnoughReplicas, 10_000);
        await worker.Child.SignalAsync("CONT");

        await worker.Child.PrintsAsync("have waited 15 s");
        await Eventually.True(async () => ((string)(await worker.StatusAsync())["reason"])?.Contains("does not take") == true);
        Assert.InRange(await worker.MetricAsync("streamcal_events_total", "rejected"), 1, 0.6 * Flood);
        Assert.InRange(await worker.MetricAsync("streamcal_consumer_lag"), 1, Flood);
        Cluster.Embedded.StopFailing(KafkaRequest.Produce);
        using IConsumer<byte[], byte[]> rejected = Cluster.Follow(Cluster.Topics.Rejected);
        await Eventually.True(() => rejected.QueryWatermarkOffsets(rejected.Assignment[0], TimeSpan.FromMinutes(1)).High >= Flood);
        await worker.ReadyAsync();
    }

    [Fact]
    public async Task A_run_of_bad_messages_is_rejected_with_few_log_lines_and_the_stream_goes_on()
    {
        WorkerProcess worker = await StartAsync();

        await SendAsync(1500, badEvery: 1);

        await VerifyAsync(worker);
        Assert.InRange(worker.Child.Output.Split('\n').Count(line => line.Contains("Rejected ")), 1, 100);
    }

    [Fact]
    public async Task A_refusal_that_no_retry_can_cure_ends_the_worker_with_exit_code_1()
    {
        Assert.SkipWhen(Cluster.Embedded is null, OnlyEmbedded);
        WorkerProcess worker = await StartAsync();

        Cluster.Embedded.FailNext(KafkaRequest.Fetch, ErrorCode.TopicAuthorizationFailed, 100);

        Assert.Equal(1, await worker.Child.ExitCodeAsync());
        Assert.Contains("error: Kafka refuses this worker", worker.Child.Output);
    }

    private static Task Switch(Action embedded, string command)
    {
        if (embedded is null)
        {
            return new Child("/bin/sh", ["-c", command]).SucceedAsync();
        }

        embedded();
        return Task.CompletedTask;
    }
}
