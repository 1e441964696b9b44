using System.Text.Json.Nodes;
using StreamCal.Worker.Demo;

namespace StreamCal.Functional.Tests.Harness;

/// <summary>The sample, as models and as messages.</summary>
internal static class Landsat
{
    public static Sample Sample { get; } = new();

    /// <summary>An event with arrays, as the message contract's example has it.</summary>
    public static string Event(int at, string model, string id = null)
    {
        Core.WindowEvent item = Sample.Events[at % Sample.Events.Length];
        return $$"""{"model":"{{model}}",{{(id is null ? "" : $"\"id\":\"{id}\",")}}"features":[{{string.Join(',', item.Features.ToArray())}}],"probabilities":[{{string.Join(',', item.Probabilities.ToArray().Select(p => Math.Round(p, 6)))}}]}""";
    }

    public static void AddModel(TempFolder folder, string name, string settings = "{}")
    {
        folder.Write($"{name}/model.json", settings);
        File.Copy(Repository.SampleReservoir, folder.PathOf($"{name}/reservoir.csv"));
    }

    /// <summary>The threshold of an undisturbed run on the last window of these messages.</summary>
    public static async Task<double> CalibrateAsync(IEnumerable<string> messages, params string[] flags) =>
        (double)JsonNode.Parse(await Child.StreamCal(
        ["calibrate", "--json", "--reservoir", Repository.SampleReservoir, "--events", "-", .. flags],
        input: string.Join('\n', messages)).SucceedAsync())["levels"][0]["threshold"];
}
