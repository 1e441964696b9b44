using System.Text.Json.Nodes;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace StreamCal.Worker.Http;

/// <summary>Adds to the OpenAPI document what ASP.NET Core cannot tell from the routes' signatures.</summary>
internal static class ApiDocument
{
    private const string TokenScheme = "token";

    public static void Configure(OpenApiOptions options) => options.AddDocumentTransformer((document, context, _) =>
    {
        document.Info = new() { Title = "StreamCal", Version = "v1", Description = "Prediction sets that keep their coverage." };
        document.Servers = [];
        document.AddComponent(TokenScheme, new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" });
        AddTextRoutes(document, context.ApplicationServices.GetRequiredService<EndpointDataSource>());
        foreach (OpenApiOperation operation in document.Paths.Values.SelectMany(path => path.Operations!.Values))
        {
            // An empty requirement says that the token is optional: only a worker that has one asks for it.
            if (operation.Responses!.ContainsKey("401"))
            {
                operation.Security = [new(), new() { [new OpenApiSecuritySchemeReference(TokenScheme, document)] = [] }];
            }
        }

        return Task.CompletedTask;
    });

    public static RouteHandlerBuilder Refuses(this RouteHandlerBuilder route, params int[] statusCodes) =>
        statusCodes.Aggregate(route, (builder, code) => builder.Produces<ErrorAnswer>(code));

    /// <summary>Unlike Accepts, this does not refuse other content types, such as the one that curl sends by default.</summary>
    public static RouteHandlerBuilder Takes<TBody>(this RouteHandlerBuilder route, string example) =>
        route.AddOpenApiOperationTransformer(async (operation, context, cancellation) =>
        {
            OpenApiSchema one = await context.GetOrCreateSchemaAsync(typeof(TBody), null, cancellation);
            var oneOrMany = new OpenApiSchema { OneOf = [one, new OpenApiSchema { Type = JsonSchemaType.Array, Items = one }] };
            operation.RequestBody = new OpenApiRequestBody
            {
                Required = true,
                Content = new Dictionary<string, OpenApiMediaType>
                {
                    ["application/json"] = new() { Schema = oneOrMany, Example = JsonNode.Parse(example) },
                },
            };
            foreach (OpenApiParameter name in operation.Parameters!.OfType<OpenApiParameter>().Where(each => each.Name == "name"))
            {
                name.Example = ApiExamples.Model;
            }
        });

    /// <summary>For routes that a library maps, which have no signature to describe them by.</summary>
    public static IEndpointConventionBuilder AnswersText(this IEndpointConventionBuilder route, string summary) =>
        route.WithMetadata(new TextRoute(summary));

    private static void AddTextRoutes(OpenApiDocument document, EndpointDataSource routes)
    {
        foreach (RouteEndpoint route in routes.Endpoints.OfType<RouteEndpoint>())
        {
            if (route.Metadata.GetMetadata<TextRoute>() is { } text)
            {
                var answer = new OpenApiResponse { Description = "Text" };
                var get = new OpenApiOperation { Summary = text.Summary, Responses = new() { ["200"] = answer } };
                document.Paths[route.RoutePattern.RawText!] = new OpenApiPathItem { Operations = new() { [HttpMethod.Get] = get } };
            }
        }
    }

    private sealed record TextRoute(string Summary);
}
