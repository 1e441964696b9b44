using StreamCal.Contracts;
using StreamCal.Formats;
using StreamCal.Formats.Messages;
using StreamCal.Models.Loading;
using StreamCal.Streaming.Catalogues;
using StreamCal.Streaming.Publishing;

namespace StreamCal.Worker.Http;

/// <summary>Answers probabilities with prediction sets, for servers in any language.</summary>
internal sealed class SetsRoute(
    ModelLookup models, UpdateBoard board, ModelStatuses statuses, WriteGuard guard, RequestBodies bodies, MessageIntake intake)
{
    // With a thousand classes, every set of a whole batch could hold them all.
    private const int MaxLabelsInAnswer = 1_000_000;

    public async Task<SetsAnswer> PostAsync(string name, SetsQuery query, HttpContext context)
    {
        bool logs = query.ReadLog();
        if (logs)
        {
            guard.Check(context);
            intake.ThrowIfUnavailable();
        }

        ModelVersions versions = models.VersionsOf(name);
        (SetsAnswer answer, Intake? logged) = await bodies.ReadAsync(context.Request, body =>
        {
            SetsAnswer sets = Answer(RequestBodies.Split(body), name, versions, query);
            return (sets, logs ? intake.SendEvents(context.Request, body, name, versions) : null);
        });
        return logged is null ? answer : answer with { Logged = await intake.ConfirmAsync(logged) };
    }

    private static string? VersionOf(ReadOnlyMemory<byte> json, ModelVersions model) =>
        JsonFormat.VersionOf(MessageParts.Find(json, model.Settings.Columns.Fields), model.Name);

    private static T[] ReadEach<T>(List<ReadOnlyMemory<byte>> events, Func<ReadOnlyMemory<byte>, T> read)
    {
        var results = new T[events.Count];
        for (int at = 0; at < results.Length; at++)
        {
            try
            {
                results[at] = read(events[at]);
            }
            catch (InputException error)
            {
                throw new BadHttpRequestException(error.At($"The event at index {at}").Message);
            }
        }

        return results;
    }

    private SetsAnswer Answer(List<ReadOnlyMemory<byte>> events, string name, ModelVersions versions, SetsQuery query)
    {
        Model model = models.Readable(VersionNamed(events, name, versions) ?? name);
        IReadOnlyList<string> classes = model.Reservoir.Classes;
        if ((long)events.Count * classes.Count > MaxLabelsInAnswer)
        {
            throw new BadHttpRequestException($"The batch is past the limit of {MaxLabelsInAnswer:N0} events times classes.", 413);
        }

        // For a moment after a reload the last update is of the old reservoir. As in the clients, it serves if the classes are the same.
        ThresholdUpdate? update = board.Find(model.Name)?.Update is { } last && last.Classes.SequenceEqual(classes) ? last : null;
        SetMaker maker;
        try
        {
            maker = new SetMaker(classes, update, query.ReadAlpha(), query.ReadKeepTopLabel());
        }
        catch (ArgumentException error)
        {
            throw new BadHttpRequestException(error.Message);
        }

        string[][] sets = ReadEach(events, json => maker.SetOf(SetRequest.Read(json, model.Schema, model.Settings)));
        return new SetsAnswer(sets, update?.Sequence, statuses.Of(model).Status, model.Name, update?.NewestEvent, update?.Findings ?? []);
    }

    /// <summary>The version that the events themselves name. An answer rests on one update, so they must agree.</summary>
    private static string? VersionNamed(List<ReadOnlyMemory<byte>> events, string name, ModelVersions versions)
    {
        if (versions.All is [var only] && only == versions.Unversioned)
        {
            return null;
        }

        Model[] picked = ReadEach(events, json =>
            versions.Pick(versions.Agreed(ModelName.VersionOf(name), VersionOf(json, versions))));
        return picked.Distinct().Count() > 1
            ? throw new BadHttpRequestException("The events are of several versions. Send those of each in a request of their own.")
            : picked.FirstOrDefault()?.Name;
    }
}
