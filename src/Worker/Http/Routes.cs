using System.Text.Json;
using Prometheus;
using StreamCal.Models.Loading;
using StreamCal.Streaming;
using StreamCal.Streaming.Ingest;
using StreamCal.Streaming.Monitoring;
using StreamCal.Streaming.Publishing;
using StreamCal.Worker.Monitoring;

namespace StreamCal.Worker.Http;

internal sealed class Routes(ServiceParts parts, Health health, EventsRoute events)
{
    public static IResult Error(int status, string message) =>
        Results.Json(new { error = message }, JsonSerializerOptions.Web, statusCode: status);

    public void Map(WebApplication app)
    {
        app.Use((context, next) =>
        {
            context.Response.Headers.XContentTypeOptions = "nosniff";
            context.Response.Headers.CacheControl = "no-store";
            context.Response.Headers.ContentSecurityPolicy = "default-src 'self'; img-src 'self' data:";
            return next(context);
        });
        Get(app, "/", _ => Asset("index.html", "text/html"));
        Get(app, "/page.css", _ => Asset("page.css", "text/css"));
        Get(app, "/charts.js", _ => Asset("charts.js", "text/javascript"));
        Get(app, "/dashboard.js", _ => Asset("dashboard.js", "text/javascript"));
        Get(app, "/healthz", _ => Probe(health.IsAlive ? null : "A polling thread is stuck."));
        Get(app, "/readyz", _ => Probe(health.Problem));
        Get(app, "/v1/status", _ => Results.Json(Status(), JsonSerializerOptions.Web));
        Get(app, "/v1/models/{name}", context => Posted(context, posting => Results.Bytes(posting.Update.ToJson(), "application/json")));
        Get(app, "/v1/models/{name}/history", context =>
            Posted(context, posting => Results.Json(posting.History, JsonSerializerOptions.Web)));
        app.MapPost("/v1/models/{name}/events", async context => await (await events.PostAsync(context)).ExecuteAsync(context));
        parts.Metrics.Registry.AddBeforeCollectCallback(new ScrapedGauges(parts, health).Refresh);
        app.MapMetrics("/metrics", parts.Metrics.Registry);
    }

    private static void Get(WebApplication app, string route, Func<HttpContext, IResult> answer) =>
        app.MapMethods(route, ["GET", "HEAD"], context => answer(context).ExecuteAsync(context));

    private static IResult Asset(string name, string type) => Results.Stream(Resources.Open(name), $"{type}; charset=utf-8");

    private static IResult Probe(string? problem) => Results.Text($"{problem ?? "ok"}\n", statusCode: problem is null ? 200 : 503);

    private IResult Posted(HttpContext context, Func<Posting, IResult> answer)
    {
        string name = (string)context.Request.RouteValues["name"]!;
        IReadOnlyDictionary<string, Model> models = parts.Catalogue.Models;
        return !models.TryGetValue(name, out Model? model) ? Error(404, Addressing.Unknown(name, models).Message)
            : !parts.Board.HasCaughtUp ? Error(503, health.Problem ?? "Try again.")
            : parts.Board.Find(name) is { } posting ? answer(posting)
            : Error(404, ModelStatus.Of(model, null, parts.Metrics.Owned.GetValueOrDefault(name), parts.Clock.GetUtcNow()).Reason);
    }

    private object Status()
    {
        string? problem = health.Problem;
        return new
        {
            brokers = parts.Cluster.Kafka.Brokers,
            topic = parts.Cluster.Topics.Predictions,
            ready = problem is null,
            reason = problem,
            models = parts.Catalogue.Models.Values.Select(Status),
            reloadErrors = health.ReloadProblems(),
            rejections = parts.Rejections.Recent,
        };
    }

    private object Status(Model model)
    {
        (Posting? posting, ModelMonitor? owner) = (parts.Board.Find(model.Name), parts.Metrics.Owned.GetValueOrDefault(model.Name));
        (string status, string reason) = ModelStatus.Of(model, posting, owner, parts.Clock.GetUtcNow());
        return new
        {
            name = model.Name,
            status,
            reason,
            warnings = (posting?.Update.Warnings ?? []).Prepend(owner?.Warning).OfType<string>(),
            owned = owner is not null,
            method = model.MethodName,
            window = new { events = owner?.WindowEvents ?? posting?.Update.Window.Size, capacity = model.Window },
            sequence = posting?.Update.Sequence,
            updated = posting?.Update.Time,
            levels = posting?.Update.Levels.Select(level => new { level.Alpha, level.Threshold, level.Coverage }),
            drift = posting?.Update.Drift,
        };
    }
}
