using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace StreamCal.Functional.Tests.Harness;

/// <summary>A model of <see cref="Flower"/>s, or one version of it, and how <see cref="Traffic"/> writes its events.</summary>
internal sealed record ModelPlan(string Name)
{
    public const int ReservoirRows = 300, WholeStream = 20_000;

    /// <summary>By default it holds every event, so that an update shows which events were counted and not only how many.</summary>
    public int Window { get; init; } = WholeStream;

    public string Method { get; init; } = "adaptive";

    public string Score { get; init; } = "aps";

    public bool HasIds { get; init; }

    /// <summary>Whether events come as KServe's requests and responses.</summary>
    public bool IsKServe { get; init; }

    public bool HasLateLabels { get; init; }

    [JsonIgnore]
    public string Model => Name.Split('@')[0];

    [JsonIgnore]
    public string Version => Name.Split('@').ElementAtOrDefault(1);

    [JsonIgnore]
    public bool HoldsEveryEvent => Window == WholeStream;

    /// <summary>Writes the model's folder. Other values than the defaults make a reload that must keep the window.</summary>
    public void Write(TempFolder models, int staleMinutes = 15, int reservoirRows = ReservoirRows)
    {
        var settings = new JsonObject
        {
            ["window"] = Window,
            ["every"] = 1_000,
            ["interval"] = "2s",
            ["method"] = Method,
            ["score"] = Score,
            ["stale-after"] = $"{staleMinutes}m",
        };
        if (HasLateLabels)
        {
            settings["label-wait"] = "1h";
        }

        string folder = Name.Replace('@', '/');
        models.Replace($"{folder}/model.json", settings.ToJsonString());
        models.Replace($"{folder}/reservoir.csv", Flower.Reservoir(reservoirRows));
    }
}
