using System.Net;
using System.Text.Json.Nodes;
using StreamCal.Functional.Tests.Harness;

namespace StreamCal.Functional.Tests;

public sealed class HttpTests : IDisposable
{
    private static readonly string Good = Landsat.Event(0, "landsat");

    private readonly TempFolder models = new();

    public HttpTests() => Landsat.AddModel(models, "landsat");

    public void Dispose() => models.Dispose();

    [Fact]
    public async Task Posted_events_are_counted_and_each_bad_one_is_named()
    {
        using WorkerProcess worker = await WorkerProcess.StartAsync(models.Root);
        await worker.ReadyAsync();
        JsonNode parts = JsonNode.Parse(Good);
        const string Type = "org.kubeflow.serving.inference.";

        Assert.Equal((202, """{"accepted":1,"rejected":0,"errors":[]}"""), await Post(worker, Good));
        Assert.Contains("\"accepted\":2", (await Post(worker, $"{Good}\n{Good}\n")).Body);
        Assert.Matches("""^\(202, \{"accepted":1,"rejected":2,"errors":\[\{"index":0,.*"index":2,.*other""",
            $"{await Post(worker, $"[7,{Good},{Landsat.Event(0, "other")}]")}");
        Assert.Equal(400, (await Post(worker, "{oops")).Status);
        Assert.Equal(202, (await Post(worker, $$"""{"predictions":[{{parts["probabilities"]}}]}""", ("Ce-Id", "k"),
            ("Ce-Type", Type + "response"))).Status);
        Assert.Equal(
            202, (await Post(worker, $$"""{"instances":[{{parts["features"]}}]}""", ("Ce-Id", "k"), ("Ce-Type", Type + "request"))).Status);
        Assert.Contains(
            "PREDICT_PROBA=true", (await Post(worker, """{"predictions":[2]}""", ("Ce-Id", "l"), ("Ce-Type", Type + "response"))).Body);

        await Eventually.True(async () => await worker.MetricAsync("events_total", "rejected") == 4);
        Assert.Equal(5, await worker.MetricAsync("events_total", "accepted"));
    }

    [Fact]
    public async Task What_is_too_large_unknown_or_from_a_web_page_is_refused()
    {
        using WorkerProcess worker = await WorkerProcess.StartAsync(models.Root);
        await worker.ReadyAsync();

        Assert.Equal(413, (await Post(worker, new string(' ', 17 << 20), ("Expect", "100-continue"))).Status);
        Assert.Equal(413, (await Post(worker, string.Concat(Enumerable.Repeat("{}", 10_001)))).Status);
        Assert.Equal(413, (await Post(worker, $$"""{"id":"{{new string('x', 1_000_000)}}"}""")).Status);
        Assert.Equal(403, (await Post(worker, Good, ("Origin", "http://page.example"))).Status);
        Assert.Equal(403, (await Post(worker, Good, ("Host", "rebound.example"))).Status);
        HttpResponseMessage unknown = await worker.Http.GetAsync("/v1/models/lansat", TestContext.Current.CancellationToken);
        Assert.Equal(HttpStatusCode.NotFound, unknown.StatusCode);
        Assert.Contains("Did you mean", await unknown.Content.ReadAsStringAsync(TestContext.Current.CancellationToken));
        Assert.Equal(0, await worker.MetricAsync("events_total"));
    }

    [Fact]
    public async Task Off_loopback_writing_needs_a_token_that_is_set_and_given_and_no_secret_is_shown()
    {
        string[] flags = ["--urls", "http://0.0.0.0:0", "--kafka", "debug=conf,security"];
        using WorkerProcess open = await WorkerProcess.StartAsync(models.Root, flags);
        using WorkerProcess guarded = await WorkerProcess.StartAsync(
            models.Root, flags, new()
            {
                ["STREAMCAL_TOKEN"] = "hunter2",
                ["STREAMCAL_KAFKA__SASL_PASSWORD"] = "hunter3",
                ["STREAMCAL_KAFKA__CLIENT_RACK"] = "rack7"
            });
        await guarded.ReadyAsync();

        Assert.Equal(403, (await Post(open, Good, ("Authorization", "Bearer "))).Status);
        Assert.Equal(401, (await Post(guarded, Good)).Status);
        Assert.Equal(401, (await Post(guarded, Good, ("Authorization", "Bearer hunter"))).Status);
        Assert.Equal(202, (await Post(guarded, Good, ("Authorization", "Bearer hunter2"))).Status);
        Assert.Equal(202, (await Post(guarded, Good, ("Authorization", $"Basic {Convert.ToBase64String("any:hunter2"u8)}"))).Status);
        await guarded.Child.PrintsAsync("client.rack = rack7");
        Assert.DoesNotContain("hunter", guarded.Child.Output + await guarded.StatusAsync());
    }

    [Fact]
    public async Task A_post_is_not_acknowledged_while_kafka_is_down_and_a_broken_producer_is_replaced()
    {
        using var cluster = new TestCluster();
        Assert.SkipWhen(cluster.Embedded is null, "This stops the embedded broker.");
        WorkerProcess worker = await cluster.StartWorkerAsync(models.Root, "--kafka", "message.timeout.ms=500");
        await worker.ReadyAsync();

        cluster.Embedded.GoDown();

        Assert.Equal(503, (await Post(worker, Good)).Status);
        cluster.Embedded.ComeUp();
        await Eventually.True(async () => (await Post(worker, Good)).Status == 202);
        await Eventually.True(async () => await worker.MetricAsync("events_total", "accepted") > 0);
        cluster.Embedded.FailNext(Worker.Broker.KafkaRequest.Produce, Confluent.Kafka.ErrorCode.OutOfOrderSequenceNumber, 1);
        await Post(worker, Good);
        await Eventually.True(async () => (await Post(worker, Good)).Status == 202);
    }

    private static async Task<(int Status, string Body)> Post(
        WorkerProcess worker, string body, params (string Name, string Value)[] headers)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, "/v1/models/landsat/events") { Content = new StringContent(body) };
        Array.ForEach(headers, header => request.Headers.TryAddWithoutValidation(header.Name, header.Value));
        HttpResponseMessage answer = await worker.Http.SendAsync(request);
        return ((int)answer.StatusCode, await answer.Content.ReadAsStringAsync());
    }
}
