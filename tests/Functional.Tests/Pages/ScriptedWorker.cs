using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.StaticFiles;
using Microsoft.Extensions.Logging;

namespace StreamCal.Functional.Tests.Pages;

/// <summary>Serves the dashboard with set answers, for states that a real worker would take a day or hundreds of models to reach.</summary>
internal sealed class ScriptedWorker : IAsyncDisposable
{
    // Far from the browser's clock, which the page must not go by.
    private static readonly DateTimeOffset Now = new(2020, 3, 1, 12, 0, 0, TimeSpan.Zero);

    private readonly WebApplication app;

    private ScriptedWorker()
    {
        WebApplicationBuilder builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        app = builder.Build();
        app.Urls.Add("http://127.0.0.1:0");
        app.Use((context, next) =>
        {
            context.Response.Headers.Date = Now.ToString("R");
            return next(context);
        });
        app.MapGet("/{file=index.html}", (string file) => Page(file));
        app.MapGet("/v1/status", () => new
        {
            brokers = "kafka:9092",
            ready = true,
            models = Models,
            reloadErrors = Array.Empty<string>(),
            rejections = Array.Empty<string>(),
        });
        app.MapGet("/v1/models/{name}", (string name) => Update(Models.Single(model => (string)model["name"] == name)));
        app.MapGet("/v1/models/{name}/history", DayOfHistory);
    }

    public JsonObject[] Models { get; set; }

    public string Url => app.Urls.Single();

    public static async Task<ScriptedWorker> StartAsync(params JsonObject[] models)
    {
        var worker = new ScriptedWorker { Models = models };
        await worker.app.StartAsync();
        return worker;
    }

    /// <summary>A finding is its code, or its code, a colon and its status.</summary>
    public static JsonObject Model(string name, string status, params string[] findings) => new()
    {
        ["name"] = name,
        ["status"] = status,
        ["reason"] = $"The worker says {status}.",
        ["findings"] = new JsonArray([.. findings.Select(finding => finding.Split(':')).Select(parts => new JsonObject
        {
            ["code"] = parts[0],
            ["status"] = parts.ElementAtOrDefault(1),
            ["message"] = $"Found {parts[0]} in {Browser.Markup}.",
        })]),
        ["window"] = new JsonObject { ["events"] = status == "waiting" ? 0 : 1000, ["capacity"] = 1000 },
        ["sequence"] = 9000,
        ["updated"] = Now,
        ["newestEvent"] = status == "waiting" ? null : Now.AddHours(-3),
        ["levels"] = JsonNode.Parse("""
            [{"alpha":0.1,"threshold":0.94,"meanSetSize":1.4,"coverage":{"lower":0.87,"upper":0.93,"basis":"held-out"},
              "classCoverage":[0.9,0.9,0.9,0.9,0.9,0.9,0.9,0.9,null,0.4]}]
            """),
    };

    public ValueTask DisposeAsync() => app.DisposeAsync();

    private static IResult Page(string file)
    {
        string[] paths = [Repository.PathOf($"src/Worker/Pages/{file}"), Repository.PathOf($"src/Evaluation/Pages/{file}")];
        new FileExtensionContentTypeProvider().TryGetContentType(file, out string type);
        return Results.File(paths.First(File.Exists), $"{type}; charset=utf-8");
    }

    private static object Update(JsonObject model) => new
    {
        method = "adaptive",
        score = "aps",
        classes = Enumerable.Range(0, 10).Select(label => $"class{label}"),
        window = new { size = model["window"]["events"] },
        levels = model["levels"],
        drift = new { detected = false, novelShare = 0.01, classShares = new { }, features = Array.Empty<string>() },
    };

    // A point every half hour. The reservoir changes after 8 hours, and labels begin after 12.
    private static IEnumerable<object> DayOfHistory() => Enumerable.Range(0, 49).Select(at => new
    {
        time = Now.AddHours((at / 2.0) - 24),
        status = "ok",
        threshold = at == 0 ? (double?)null : 0.94,
        lower = 0.87,
        upper = 0.93,
        meanSetSize = 1.4,
        reservoir = at < 16 ? "old" : "new",
        measured = at < 24 ? (double?)null : 0.89,
    });
}
