using System.Net.Http.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using MathNet.Numerics.Distributions;
using StreamCal.Functional.Tests.Harness;

namespace StreamCal.Functional.Tests;

public partial class ClosedLoopTests
{
    [Fact]
    public async Task The_sample_model_server_reaches_its_coverage_without_a_label()
    {
        using WorkerProcess worker = await WorkerProcess.StartAsync(Repository.PathOf("samples/ModelServer/models"));
        using var server = new Child("dotnet",
            [Repository.Built("ModelServer", "StreamCal.ModelServer"), "--brokers", worker.Brokers, "--urls", "http://127.0.0.1:0"]);
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress =
            new Uri(await server.PrintsAsync(@"listening on: (\S+)"))
        };
        (string Name, double X, double Y)[] kinds = [("aster", 0, 0), ("daisy", 2, 0), ("poppy", 1, 2)];
        var random = new Random(1);
        async Task<(bool Covered, int Size, long? Sequence)> Ask()
        {
            (string name, double x, double y) = kinds[random.Next(3)];
            HttpResponseMessage answer =
                await http.PostAsJsonAsync("/predict", new[] { Normal.Sample(random, x, 1), Normal.Sample(random, y, 1) });
            JsonNode set = await answer.Content.ReadFromJsonAsync<JsonNode>();
            return (set["labels"].AsArray().Any(label => (string)label == name), set["labels"].AsArray().Count, (long?)set["sequence"]);
        }

        Assert.Equal((true, 3, null), await Ask());
        List<(bool Covered, int Size, long? Sequence)> judged = [];
        await Eventually.True(async () =>
        {
            for (int round = 0; round < 100; round++)
            {
                judged.AddRange(await Ask() is { Sequence: >= 1000 } answer ? [answer] : []);
            }

            return judged.Count >= 4000;
        });

        // The model's top label alone is right 76% of the time.
        Assert.InRange(judged.Average(each => each.Covered ? 1.0 : 0), 0.87, 0.93);
        Assert.InRange(judged.Average(each => each.Size), 1, 1.8);
    }

    [Fact]
    public async Task The_python_lines_of_the_docs_give_sets_that_cover()
    {
        string python = File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : Tool.Require("python3");
        using (var imports = new Child(python, ["-c", "import sklearn, pandas, confluent_kafka"]))
        {
            if (await imports.ExitCodeAsync() != 0)
            {
                Tool.Missing("Python's sklearn, pandas or confluent_kafka");
            }
        }

        using var folder = new TempFolder();
        string[] steps =
            [.. PythonBlock().Matches(File.ReadAllText(Repository.PathOf("docs/python.md"))).Select(block => block.Groups[1].Value)];
        await new Child(python, ["-c", steps[0]], folder: folder.Root).SucceedAsync();
        using WorkerProcess worker = await WorkerProcess.StartAsync(folder.PathOf("models"), ["--min-events", "597"]);
        const string Score = """
            random.seed(0)
            sets = [prediction_set(update, p, random.random()) for p in model.predict_proba(X_live)]
            print(sum(str(label) in labels for label, labels in zip(y_live, sets)) / len(sets))
            """;

        string output = await new Child(python, ["-c", string.Join('\n', [.. steps, Score])], new() { ["BROKERS"] = worker.Brokers },
            folder.Root).SucceedAsync();

        Assert.Contains("ok [", output);
        Assert.InRange(double.Parse(output.Split('\n')[^1], null), 0.86, 0.94);
    }

    [GeneratedRegex("```python\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex PythonBlock();
}
