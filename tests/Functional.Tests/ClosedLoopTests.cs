using System.Net.Http.Json;
using System.Text.Json.Nodes;
using StreamCal.Functional.Tests.Harness;

namespace StreamCal.Functional.Tests;

public class ClosedLoopTests
{
    [Fact]
    public async Task The_sample_model_server_reaches_its_coverage_without_a_label()
    {
        using WorkerProcess worker = await WorkerProcess.StartAsync(Repository.PathOf("samples/ModelServer/models"));
        string program = Repository.Built("ModelServer", "StreamCal.ModelServer");
        using var server = new Child("dotnet", [program, "--brokers", worker.Brokers, "--urls", "http://127.0.0.1:0"]);
        var address = new Uri(await server.PrintsAsync(@"listening on: (\S+)"));
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = address };
        var random = new Random(1);

        // The first answer rests on the starting update, or holds every label if that has not come yet.
        Assert.True(await AskAsync(http, Flower.Draw(random)) is { Sequence: 0 } or { Sequence: null, Size: 3 });
        List<Answer> judged = [];
        await Eventually.True(async () =>
        {
            for (int round = 0; round < 100; round++)
            {
                if (await AskAsync(http, Flower.Draw(random)) is { Sequence: >= 1000 } answer)
                {
                    judged.Add(answer);
                }
            }

            return judged.Count >= 4000;
        });

        // The model's top label alone is right 76% of the time.
        Assert.InRange(judged.Average(answer => answer.IsCovered ? 1.0 : 0), 0.87, 0.93);
        Assert.InRange(judged.Average(answer => answer.Size), 1, 1.8);
    }

    private static async Task<Answer> AskAsync(HttpClient server, Flower flower)
    {
        using HttpResponseMessage response = await server.PostAsJsonAsync("/predict", new[] { flower.X, flower.Y });
        JsonNode set = await response.Content.ReadFromJsonAsync<JsonNode>();
        JsonArray labels = set["labels"].AsArray();
        return new Answer(labels.Any(label => (string)label == flower.Label), labels.Count, (long?)set["sequence"]);
    }

    private sealed record Answer(bool IsCovered, int Size, long? Sequence);
}
