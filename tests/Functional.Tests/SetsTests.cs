using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using StreamCal.Functional.Tests.Harness;

namespace StreamCal.Functional.Tests;

public sealed class SetsTests : IDisposable
{
    private readonly TempFolder models = new();

    public void Dispose() => models.Dispose();

    [Fact]
    public async Task The_route_gives_the_golden_sets()
    {
        JsonNode[] cases = [.. JsonNode.Parse(File.ReadAllText(Repository.PathOf("tests/data/sets/vectors.json")))["cases"].AsArray()];
        string[] segments = [.. cases.SelectMany(each => each["events"].AsArray())
            .Select(each => (string)each["segment"]).OfType<string>().Distinct()];
        string rows = string.Concat(Enumerable.Range(0, 80).Select(at => $"{at % 9},{segments[at % segments.Length]},{"abcd"[at % 4]}\n"));
        using var cluster = new TestCluster();
        foreach (JsonNode update in cases.Select(each => each["update"]))
        {
            // A reservoir without probabilities has no starting update, so the golden one stays in force.
            models.Write($"{update["model"]}/reservoir.csv", $"x,plan,label\n{rows}");
            models.Write($"{update["model"]}/model.json", """{"method":"naive","loss":1,"segment-by":"plan"}""");
        }

        WorkerProcess worker = await cluster.StartWorkerAsync(models.Root);
        await worker.ReadyAsync();
        foreach ((int at, JsonNode each) in cases.Index())
        {
            string model = (string)each["update"]["model"];
            each["update"]["sequence"] = 1000 + at;
            var message = new Confluent.Kafka.Message<byte[], byte[]>
            {
                Key = Encoding.UTF8.GetBytes(model),
                Value = Encoding.UTF8.GetBytes(each["update"].ToJsonString()),
            };
            await cluster.Producer.ProduceAsync(cluster.Topics.Thresholds, message, TestContext.Current.CancellationToken);
            await worker.UpdateAsync(model, update => update.Sequence >= 1000 + at);

            string query = $"keep-top-label={each["keepTopLabel"]}{(each["alpha"] is { } alpha ? $"&alpha={alpha}" : "")}";
            (_, JsonNode answer) = await PostAsync(worker, $"/v1/models/{model}/sets?{query}", each["events"].ToJsonString());

            Assert.Equal(
                each["events"].AsArray().Select(item => item["set"].ToJsonString()),
                answer["sets"].AsArray().Select(set => set.ToJsonString()));
        }
    }

    [Fact]
    public async Task Sets_follow_the_version_say_how_far_to_trust_them_and_are_logged_only_by_those_who_may_write()
    {
        Landsat.AddModel(models, "landsat/v1", """{"score":"lac"}""");
        Landsat.AddModel(models, "landsat/v2", """{"score":"lac","alpha":0.01}""");
        using WorkerProcess worker = await WorkerProcess.StartAsync(models.Root, environment: new() { ["STREAMCAL_TOKEN"] = "t" });
        await worker.UpdateAsync("landsat@v1", _ => true);
        await worker.UpdateAsync("landsat@v2", _ => true);
        const string Unsure = """{"version":2,"probabilities":[0,0.15,0.8,0,0,0.05]}""";
        async Task<string> Refusal(string route, string body) =>
            await PostAsync(worker, route, body) is var (code, answer) ? $"{code} {answer["error"]}" : "";

        (_, JsonNode answer) = await PostAsync(worker, "/v1/models/landsat/sets", Unsure);

        Assert.Equal(("landsat@v2", 0, "waiting"), ((string)answer["model"], (int)answer["sequence"], (string)answer["status"]));
        Assert.Equal(["grey-soil", "damp-grey-soil"], answer["sets"][0].AsArray().Take(2).Select(label => (string)label));
        (_, answer) = await PostAsync(worker, "/v1/models/landsat/sets", Unsure.Replace("\"version\":2", "\"model\":\"landsat@v1\""));
        Assert.Equal("landsat@v1", (string)answer["model"]);
        Assert.Matches("^400 .*was sent to 'v1'", await Refusal("/v1/models/landsat@v1/sets", Unsure));
        Assert.Matches("^400 .*no level at alpha 0.3", await Refusal("/v1/models/landsat/sets?alpha=0.3", Unsure));
        Assert.Matches("^400 alpha: 'ninety'", await Refusal("/v1/models/landsat/sets?alpha=ninety", Unsure));
        Assert.Matches("^400 The event at index 1: .*no 'probabilities'", await Refusal("/v1/models/landsat@v2/sets", $"[{Unsure},{{}}]"));
        Assert.Matches("^404 .*no version 'v3'", await Refusal("/v1/models/landsat@v3/sets", Unsure));
        Assert.Matches("^401 ", await Refusal("/v1/models/landsat/sets?log=true", Unsure));
        worker.Http.DefaultRequestHeaders.Authorization = new("Bearer", "t");
        (_, answer) = await PostAsync(worker, "/v1/models/landsat@v1/sets?log=true", Landsat.Event(0, "landsat"));
        Assert.Equal(1, (int)answer["logged"]["accepted"]);
        await Eventually.True(async () => await worker.MetricAsync("events_total", "landsat@v1", "accepted") == 1);
    }

    [Fact]
    public async Task Openapi_describes_every_documented_route_and_its_examples_work()
    {
        Landsat.AddModel(models, "landsat", """{"label-wait":"1h"}""");
        using WorkerProcess worker = await WorkerProcess.StartAsync(models.Root);
        await worker.ReadyAsync();
        await worker.UpdateAsync("landsat", _ => true);

        JsonObject paths = JsonNode.Parse(
            await worker.Http.GetStringAsync("/openapi/v1.json", TestContext.Current.CancellationToken))["paths"].AsObject();

        IEnumerable<string> documented = System.Text.RegularExpressions.Regex
            .Matches(File.ReadAllText(Repository.PathOf("docs/http.md")), @"(?m)^\| `(?:GET|POST) (/[^`]+)`")
            .Select(row => row.Groups[1].Value);
        Assert.Equal(documented.Except(["/openapi/v1.json"]).Order(), paths.Select(path => path.Key).Order());
        foreach ((string path, JsonNode operations) in paths)
        {
            string route = path.Replace("{name}", "landsat");
            int code = operations["post"]?["requestBody"]["content"]["application/json"]["example"] is { } example
                ? (await PostAsync(worker, route, example.ToJsonString())).Code
                : (int)(await worker.Http.GetAsync(route, TestContext.Current.CancellationToken)).StatusCode;
            Assert.InRange(code, 200, 202);
            Assert.NotNull((operations["post"] ?? operations["get"])["responses"][$"{code}"]);
        }

        await Eventually.True(async () => await worker.MetricAsync("labels_total", "\"matched\"") == 1);
    }

    [Fact]
    public async Task Bad_labels_are_named_and_are_no_rejected_events_and_history_takes_since()
    {
        Landsat.AddModel(models, "landsat", """{"label-wait":"1h"}""");
        using WorkerProcess worker = await WorkerProcess.StartAsync(models.Root);
        await worker.ReadyAsync();
        const string Labels = """[{"id":"a"},{"id":"b","label":"moon"},{"id":"c","label":"red-soil","set":["red-soil"]}]""";
        async Task<HttpResponseMessage> History(string since) =>
            await worker.Http.GetAsync($"/v1/models/landsat/history?since={since}", TestContext.Current.CancellationToken);

        (int code, JsonNode answer) = await PostAsync(worker, "/v1/models/landsat/labels", Labels);

        Assert.Equal((202, 1), (code, (int)answer["accepted"]));
        Assert.Matches(
            "^This is no label.*'moon' is not a class", string.Concat(answer["errors"].AsArray().Select(error => (string)error["reason"])));
        DateTimeOffset measuredAt = (await worker.UpdateAsync("landsat", update => update.Levels[0].Measured?.Labels == 1)).Time;
        Assert.Equal((0, 1), (await worker.MetricAsync("events_total"), await worker.MetricAsync("streamcal_measured_labels")));
        JsonNode points = JsonNode.Parse(
            await (await History($"{measuredAt:O}")).Content.ReadAsStringAsync(TestContext.Current.CancellationToken));
        Assert.Equal(1, (double)Assert.Single(points.AsArray())["measured"]);
        Assert.Equal(HttpStatusCode.BadRequest, (await History("noon")).StatusCode);
    }

    private static async Task<(int Code, JsonNode Answer)> PostAsync(WorkerProcess worker, string route, string body)
    {
        HttpResponseMessage answer = await worker.Http.PostAsync(route, new StringContent(body));
        return ((int)answer.StatusCode, JsonNode.Parse(await answer.Content.ReadAsStringAsync()));
    }
}
