using StreamCal.Streaming.Catalogues;

namespace StreamCal.Worker.Http;

/// <summary>The routes that take in events and late labels.</summary>
internal sealed class WriteRoutes(ModelLookup models, WriteGuard guard, RequestBodies bodies, MessageIntake intake)
{
    public Task<IResult> PostEventsAsync(string name, HttpContext context) => PostAsync(name, context, intake.SendEvents);

    public Task<IResult> PostLabelsAsync(string name, HttpContext context) => PostAsync(name, context, intake.SendLabels);

    private async Task<IResult> PostAsync(
        string name, HttpContext context, Func<HttpRequest, ReadOnlyMemory<byte>, string, ModelVersions, Intake> send)
    {
        guard.Check(context);
        ModelVersions model = models.VersionsOf(name);
        intake.ThrowIfUnavailable();
        IntakeAnswer answer = await intake.ConfirmAsync(
            await bodies.ReadAsync(context.Request, body => send(context.Request, body, name, model)));
        return Results.Json(answer, statusCode: answer is { Accepted: 0, Rejected: > 0 } ? 400 : 202);
    }
}
