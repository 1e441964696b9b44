using System.Text.Json.Nodes;
using StreamCal.Functional.Tests.Harness;

namespace StreamCal.Functional.Tests;

/// <summary>What one message or one model causes stays with it.</summary>
public sealed class ContainmentTests : IDisposable
{
    private readonly TempFolder models = new();

    public void Dispose() => models.Dispose();

    [Fact]
    public async Task A_batch_too_large_for_memory_and_an_update_too_large_for_kafka_stop_no_other_model()
    {
        const int Rows = 48_000;
        string[] columns = [.. Enumerable.Range(0, 9).Select(at => $"c{at}")];
        string[] longNames = [.. Enumerable.Range(0, 1000).Select(at => $"{new string('я', 150)}{at}")];
        Landsat.AddModel(models, "good");
        models.Write("wide/reservoir.csv", $"{string.Join(',', columns)},p_b,label\n" + string.Concat(
            Enumerable.Range(0, 4000)
                .Select(at => $"{string.Join(',', columns.Select((_, k) => $"v{(at + k) % 400}"))},0.4,{"ab"[at % 2]}\n")));
        models.Write("shop/reservoir.csv", "x,label\n" + string.Concat(
            longNames.Concat(longNames).Select((name, at) => $"{at % 17},{name}\n")));
        models.Write("shop/model.json", """{"method":"naive","loss":1,"min-events":1}""");
        using var cluster = new TestCluster(partitions: 1);
        WorkerProcess worker = await cluster.StartWorkerAsync(models.Root, "--memory-limit", "512MiB");
        await worker.ReadyAsync();
        Task SendHalf(string half, string list, string row) => cluster.SendAsync(
            "wide",
            $$"""{"{{list}}":[{{string.Join(',', Enumerable.Repeat(row, Rows))}}]}""",
            ("ce_id", "1"),
            ("ce_type", $"org.kubeflow.serving.inference.{half}"));

        await SendHalf("request", "instances", "[1,2,3,4,5,6,7,8,9]");
        await SendHalf("response", "predictions", "[0.6,0.4]");
        await cluster.SendAsync("shop", $$$"""{"features":[1],"probabilities":{"{{{longNames[0]}}}":1}}""");
        await worker.Child.PrintsAsync("Solving shop failed");
        await Task.WhenAll(Enumerable.Range(0, 100).Select(at => cluster.SendAsync("good", Landsat.Event(at, "good"))));

        await worker.UpdateAsync("good", update => update.Window.Size == 100);
        JsonNode status = await worker.StatusAsync();
        JsonNode shop = status["models"].AsArray().Single(model => (string)model["name"] == "shop");
        Assert.Equal((true, "failing"), ((bool)status["ready"], (string)shop["status"]));
        Assert.Contains("Shorten them", (string)shop["reason"]);
        Assert.Contains(
            status["rejections"].AsArray(), each => (string)each["model"] == "wide" && ((string)each["reason"]).Contains("limit"));
        Assert.DoesNotContain("starts again", worker.Child.Output);
    }
}
