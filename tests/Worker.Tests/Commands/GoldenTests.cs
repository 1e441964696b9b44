using System.Text.Json.Nodes;

namespace StreamCal.Worker.Tests.Commands;

/// <summary>Small problems whose optima come from CVXOPT and HiGHS.</summary>
public class GoldenTests
{
    private static readonly Dictionary<string, JsonNode> Problems =
        JsonNode.Parse(File.ReadAllText(PathOf("expected.json")))
            .AsArray()
            .ToDictionary(problem => $"{problem["method"]}: {problem["name"]}");

    public static TheoryData<string> Names => [.. Problems.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public async Task Calibrate_agrees_with_a_general_solver(string name)
    {
        JsonNode problem = Problems[name];

        Run run = await Run.Of(
        [
            "calibrate", "--json", "--method", (string)problem["method"], "--reservoir", PathOf((string)problem["reservoir"]),
            "--events", PathOf((string)problem["events"]), .. problem["flags"].AsArray().Select(flag => (string)flag),
        ]);

        JsonNode update = JsonNode.Parse(run.Output);
        Assert.NotEmpty(problem["accept"].AsObject());
        foreach ((string field, JsonNode range) in problem["accept"].AsObject())
        {
            Assert.InRange((double)(update["solver"][field] ?? update["levels"][0][field]), (double)range[0], (double)range[1]);
        }
    }

    private static string PathOf(string file) => Repository.PathOf($"tests/data/golden/{file}");
}
