using System.Text.Json;

namespace StreamCal.Soak.Measuring;

/// <summary>Models and messages that exercise one feature, at a multiple of the usual size.</summary>
internal sealed record ScaleJob(string Description, IEnumerable<byte[]> Events)
{
    public const int UsualEvents = 20_000;

    private const int LabelEvery = 20, UsualSegments = 10, UsualVersions = 2, UsualRows = 1_500;

    public static Dictionary<string, Func<int, ScaleJob>> All { get; } = new()
    {
        ["plain"] = scale => new($"{UsualEvents * scale:N0} events", JsonEvents(scale)),
        ["labels"] = WithLabels,
        ["segments"] = WithSegments,
        ["versions"] = WithVersions,
        ["avro"] = scale => new($"{UsualEvents * scale:N0} Avro events", Flowers(scale).Select(AvroEvent.Write)) { UsesRegistry = true },
    };

    public string[] Folders { get; init; } = ["flowers"];

    public string Settings { get; init; } = "{}";

    public string Reservoir { get; init; } = Flower.Reservoir(UsualRows);

    /// <summary>These are sent after every event.</summary>
    public IEnumerable<byte[]> Labels { get; init; } = [];

    public bool UsesRegistry { get; init; }

    private static ScaleJob WithLabels(int scale) =>
        new($"{UsualEvents * scale:N0} events, then {UsualEvents * scale / LabelEvery:N0} labels", JsonEvents(scale))
        {
            Settings = """{"label-wait":"1h"}""",
            Labels = Flowers(scale)
                .Select((flower, at) => new { model = "flowers", id = $"e{at}", label = flower.Label })
                .Where((_, at) => at % LabelEvery == 0)
                .Select(label => JsonSerializer.SerializeToUtf8Bytes(label)),
        };

    private static ScaleJob WithSegments(int scale) =>
        new($"{UsualEvents * scale:N0} events in {UsualSegments * scale} segments", JsonEvents(scale, soils: UsualSegments * scale))
        {
            Settings = $$"""{"segment-by":"soil","per-segment":true,"window":{{1_000 * scale}}}""",
            Reservoir = Flower.Reservoir(UsualRows, soils: UsualSegments * scale),
        };

    private static ScaleJob WithVersions(int scale) =>
        new($"{UsualEvents * scale:N0} events of {UsualVersions * scale} versions", JsonEvents(scale, versions: UsualVersions * scale))
        {
            Folders = [.. Enumerable.Range(0, UsualVersions * scale).Select(version => $"flowers/v{version}")],
        };

    private static IEnumerable<Flower> Flowers(int scale, int soils = 3)
    {
        var random = new Random(1);
        for (int at = 0; at < UsualEvents * scale; at++)
        {
            yield return Flower.Draw(random, soils);
        }
    }

    private static IEnumerable<byte[]> JsonEvents(int scale, int soils = 3, int versions = 0) =>
        Flowers(scale, soils).Select((flower, at) => JsonSerializer.SerializeToUtf8Bytes(new
        {
            model = "flowers",
            id = $"e{at}",
            version = versions > 0 ? $"v{at % versions}" : null,
            features = flower.Features(),
            probabilities = flower.Probabilities(),
        }));
}
