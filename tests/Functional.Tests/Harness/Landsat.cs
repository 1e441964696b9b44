using System.Globalization;
using System.Text.Json.Nodes;
using StreamCal.Contracts;

namespace StreamCal.Functional.Tests.Harness;

/// <summary>The sample, as models and as messages.</summary>
internal static class Landsat
{
    /// <summary>The sample's first events are like its reservoir. The later ones drift.</summary>
    public const int SteadyEvents = 1_000;

    // The columns are the id, the features, the probabilities and the label.
    private static readonly Range Features = 1..37, Probabilities = 37..43;
    private static readonly string[][] Lines = [.. File.ReadLines(Repository.SampleEvents).Select(line => line.Split(','))];

    public static int Count => Lines.Length - 1;

    /// <summary>An event with arrays, as the message contract's example has it.</summary>
    public static string Event(int at, string model, string id = null)
    {
        string[] row = Row(at);
        string idField = id is null ? "" : $"\"id\":\"{id}\",";
        string features = string.Join(',', row[Features]);
        string probabilities = string.Join(',', ProbabilitiesOf(row));
        return $$"""{"model":"{{model}}",{{idField}}"features":[{{features}}],"probabilities":[{{probabilities}}]}""";
    }

    /// <summary>The same event with its features and probabilities by name, as <c>send</c> writes it.</summary>
    public static string NamedEvent(int at, string model)
    {
        string[] row = Row(at);
        string features = string.Join(',', Lines[0][Features].Zip(row[Features], (name, value) => $"\"{name}\":{value}"));
        string probabilities = string.Join(',', Lines[0][Probabilities].Zip(ProbabilitiesOf(row), (name, p) => $"\"{name[2..]}\":{p}"));
        return $$$"""{"model":"{{{model}}}","features":{{{{features}}}},"probabilities":{{{{probabilities}}}}}""";
    }

    public static void AddModel(TempFolder folder, string name, string settings = "{}")
    {
        folder.Write($"{name}/model.json", settings);
        File.Copy(Repository.SampleReservoir, folder.PathOf($"{name}/reservoir.csv"));
    }

    /// <summary>The threshold of an undisturbed run on the last window of these messages.</summary>
    public static async Task<double> CalibrateAsync(IEnumerable<string> messages, params string[] flags)
    {
        string[] line = ["calibrate", "--json", "--reservoir", Repository.SampleReservoir, "--events", "-", .. flags];
        string update = await Child.StreamCal(line, input: string.Join('\n', messages)).SucceedAsync();
        return (double)JsonNode.Parse(update)["levels"][0]["threshold"];
    }

    /// <summary>The share of the steady events whose set holds the true label, with fresh draws as a model server has them.</summary>
    public static double TrueCoverage(ThresholdUpdate update)
    {
        const int DrawsPerEvent = 10;
        var rule = new PredictionRule(update);
        var random = new Random(1);
        bool IsCovered(string[] row) =>
            rule.Predict(ProbabilitiesOf(row), random.NextDouble()).Any(label => update.Classes[label] == row[^1]);

        return Enumerable.Range(0, DrawsPerEvent * SteadyEvents).Average(at => IsCovered(Row(at % SteadyEvents)) ? 1.0 : 0);
    }

    private static string[] Row(int at) => Lines[1 + (at % Count)];

    private static double[] ProbabilitiesOf(string[] row) =>
        Array.ConvertAll(row[Probabilities], text => Math.Round(double.Parse(text, CultureInfo.InvariantCulture), 6));
}
