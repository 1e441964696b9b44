using System.Text;
using System.Text.Json.Nodes;
using StreamCal.Contracts;
using StreamCal.Functional.Tests.Harness;

namespace StreamCal.Functional.Tests;

public sealed class ExistingTopicTests : IDisposable
{
    private const string Topic = "scoring.log";

    private readonly TempFolder models = new();
    private readonly StandInRegistry registry = new();

    public void Dispose()
    {
        registry.Dispose();
        models.Dispose();
    }

    [Fact]
    public async Task Avro_on_a_users_own_topic_gives_an_update_through_an_outage_of_the_registry_and_a_change_of_schema()
    {
        using var cluster = new TestCluster();
        Assert.SkipWhen(cluster.Embedded is null, "This makes a topic on the embedded broker.");
        cluster.Embedded.CreateTopic(Topic, partitions: 2);
        Landsat.AddModel(models, "other");
        WorkerProcess worker = await cluster.StartWorkerAsync(models.Root, "--schema-registry", registry.Url);
        await worker.ReadyAsync();
        Task Send(byte[] value) => cluster.Producer.ProduceAsync(Topic, new() { Value = value }, TestContext.Current.CancellationToken);
        Task<double> Count(string model, string outcome) => worker.MetricAsync("events_total", $"model=\"{model}\"", outcome);

        models.Write("crops/model.json", $$$"""
            {"topic":"{{{Topic}}}","fields":{"id":"","features":"request.inputs","probabilities":"response.scores"}}
            """);
        models.Write("crops/reservoir.csv", "x,y,p_crop,p_soil,label\n" + string.Concat(
            Enumerable.Range(0, 200).Select(at => $"{at % 11},{at % 7},0.25,0.75,{(at % 4 == 0 ? "crop" : "soil")}\n")));
        await Task.WhenAll(Enumerable.Repeat(Framed("prediction"), 60).Select(Send));
        await Eventually.True(async () => await Count("crops", "accepted") == 60);

        registry.IsDown = true;
        await Task.WhenAll(Enumerable.Repeat(Framed("evolved prediction"), 40).Select(Send));
        await worker.Child.PrintsAsync("Schema registry: ");
        await cluster.SendAsync("other", Landsat.Event(0, "other"));
        await Eventually.True(async () => await Count("other", "accepted") == 1);
        Assert.Equal((60, 0, true), (await Count("crops", "accepted"), await Count("crops", "rejected"), await worker.IsReadyAsync()));

        registry.IsDown = false;
        ThresholdUpdate update = await worker.UpdateAsync("crops", update => update.Window.Size > 0);
        await Send(StandInRegistry.Frame(9999, [1]));
        await Eventually.True(async () => await Count("crops", "rejected") == 1);

        Assert.Equal((100, 100, 0), (update.Window.Size, await Count("crops", "accepted"), await Count("crops", "repeated")));
        Confluent.Kafka.Headers rejection = null;
        await Eventually.True(() => (rejection = cluster.ReadAll(cluster.Topics.Rejected).SingleOrDefault()?.Headers) is not null);
        Assert.Contains("9999", Encoding.UTF8.GetString(rejection.GetLastBytes("streamcal-reason")));
        Assert.Equal(Topic, Encoding.UTF8.GetString(rejection.GetLastBytes("streamcal-topic")));

        // What the router rejects leaves a biased window too.
        await Task.WhenAll(Enumerable.Repeat(StandInRegistry.Frame(9999, [1]), 50).Select(Send));
        update = await worker.UpdateAsync("crops", update => update.Findings.Any(finding => finding.Code == "events-discarded"));
        Assert.Equal((UpdateStatus.Degraded, 0), (update.Status, await Count("", "rejected")));
    }

    /// <summary>A message from Apache's Python encoder, under the id that the registry gives its schema.</summary>
    private byte[] Framed(string name)
    {
        JsonNode sample = JsonNode.Parse(File.ReadAllText(Repository.PathOf("tests/data/files/avro.json"))).AsArray()
            .Single(each => (string)each["name"] == name);
        return StandInRegistry.Frame(
            registry.Register(sample["schema"].ToJsonString()), Convert.FromHexString((string)sample["message"]).AsSpan(5));
    }
}
