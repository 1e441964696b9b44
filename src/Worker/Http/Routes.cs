using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Prometheus;
using StreamCal.Contracts;
using StreamCal.Worker.Assets;
using StreamCal.Worker.Monitoring;

namespace StreamCal.Worker.Http;

/// <summary>Every route, with what the OpenAPI document says of it.</summary>
internal static class Routes
{
    private static readonly string[] GetOrHead = [HttpMethods.Get, HttpMethods.Head];

    public static IServiceCollection AddRoutes(this IServiceCollection services) => services
        .AddRoutingCore()
        .AddOpenApi(ApiDocument.Configure)
        .AddSingleton<RequestBodies>()
        .AddSingleton<MessageIntake>()
        .AddSingleton<ModelLookup>()
        .AddSingleton<StatusRoute>()
        .AddSingleton<UpdateRoutes>()
        .AddSingleton<WriteRoutes>()
        .AddSingleton<SetsRoute>();

    public static void MapRoutes(this WebApplication app)
    {
        app.Use(AddSafetyHeaders).Use(AnswerRefusals);
        MapPages(app);
        MapMonitoring(app);
        app.MapOpenApi();
        app.MapMethods("/v1/status", GetOrHead, (StatusRoute route) => route.Get())
            .WithSummary("The worker's readiness, each model's verdict and findings, and recent rejections");

        RouteGroupBuilder model = app.MapGroup("/v1/models/{name}");
        model.MapMethods("", GetOrHead, (string name, UpdateRoutes routes) => routes.Latest(name))
            .WithSummary("The model's latest update")
            .Produces<ThresholdUpdate>()
            .Refuses(404, 503);
        model.MapMethods("/history", GetOrHead, (string name, string? since, UpdateRoutes routes) => routes.History(name, since))
            .WithSummary("The first level of the model's updates over the last day, oldest first")
            .Refuses(400, 404, 503);
        model.MapPost("/events", (string name, HttpContext context, WriteRoutes routes) => routes.PostEventsAsync(name, context))
            .WithSummary("Takes in predictions: one event, an array, one on each line, or a KServe CloudEvent")
            .Takes<EventBody>(ApiExamples.Event)
            .Produces<IntakeAnswer>(202)
            .Produces<IntakeAnswer>(400)
            .Refuses(401, 403, 404, 413, 503);
        model.MapPost("/labels", (string name, HttpContext context, WriteRoutes routes) => routes.PostLabelsAsync(name, context))
            .WithSummary("Takes in late labels: one, an array, or one on each line")
            .Takes<LabelBody>(ApiExamples.Label)
            .Produces<IntakeAnswer>(202)
            .Produces<IntakeAnswer>(400)
            .Refuses(401, 403, 404, 413, 503);
        model.MapPost("/sets", (string name, [AsParameters] SetsQuery query, HttpContext context, SetsRoute route) =>
                route.PostAsync(name, query, context))
            .WithSummary("The prediction set of each event, by the model's latest update")
            .Takes<EventBody>(ApiExamples.SetRequest)
            .Refuses(400, 401, 403, 404, 413, 503);
    }

    private static void MapPages(WebApplication app)
    {
        foreach (string file in Resources.Names)
        {
            string? type = Path.GetExtension(file) switch
            {
                ".html" => "text/html",
                ".css" => "text/css",
                ".js" => "text/javascript",
                _ => null,
            };
            if (type is not null)
            {
                RequestDelegate page = context => Results.Stream(Resources.Open(file), $"{type}; charset=utf-8").ExecuteAsync(context);
                app.MapMethods(file == "index.html" ? "/" : $"/{file}", GetOrHead, page);
            }
        }
    }

    private static void MapMonitoring(WebApplication app)
    {
        app.MapHealthChecks("/healthz", Probe(MonitoringServices.Liveness))
            .AnswersText("200 unless a polling thread is stuck, else 503");
        app.MapHealthChecks("/readyz", Probe(MonitoringServices.Readiness))
            .AnswersText("200 while the worker reads its topics and its writes get through, else 503 with the reason");
        CollectorRegistry registry = app.Services.GetRequiredService<PrometheusMetrics>().Registry;
        registry.AddBeforeCollectCallback(app.Services.GetRequiredService<ScrapedGauges>().Refresh);
        app.MapMetrics("/metrics", registry).AnswersText("Metrics, in Prometheus's text format");
    }

    private static HealthCheckOptions Probe(string check) => new()
    {
        Predicate = registration => registration.Name == check,
        ResponseWriter = (context, report) =>
        {
            context.Response.ContentType = "text/plain; charset=utf-8";
            return context.Response.WriteAsync($"{(report.Status == HealthStatus.Healthy ? "ok" : report.Entries[check].Description)}\n");
        },
    };

    private static Task AddSafetyHeaders(HttpContext context, RequestDelegate next)
    {
        context.Response.Headers.XContentTypeOptions = "nosniff";
        context.Response.Headers.CacheControl = "no-store";
        context.Response.Headers.ContentSecurityPolicy = "default-src 'self'; img-src 'self' data:";
        return next(context);
    }

    private static async Task AnswerRefusals(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
        }
        catch (BadHttpRequestException refusal)
        {
            if (refusal.StatusCode == StatusCodes.Status503ServiceUnavailable)
            {
                context.Response.Headers.RetryAfter = "2";
            }

            string cure = refusal.StatusCode == StatusCodes.Status413PayloadTooLarge ? " Send smaller batches." : "";
            await Results.Json(new ErrorAnswer(refusal.Message + cure), statusCode: refusal.StatusCode).ExecuteAsync(context);
        }
    }
}
