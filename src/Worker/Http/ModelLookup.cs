using StreamCal.Formats;
using StreamCal.Models.Loading;
using StreamCal.Streaming.Catalogues;
using StreamCal.Streaming.Publishing;
using StreamCal.Worker.Monitoring;

namespace StreamCal.Worker.Http;

/// <summary>Finds the model that a route names, or refuses the request.</summary>
internal sealed class ModelLookup(Catalogue catalogue, UpdateBoard board, ReadinessCheck readiness)
{
    /// <summary>For writing. Without a version in the name, each message may name its own.</summary>
    public ModelVersions VersionsOf(string name) => Found(() =>
    {
        ModelVersions versions = catalogue.View.VersionsOf(name);
        if (ModelName.VersionOf(name) is { } version)
        {
            versions.Pick(version);
        }

        return versions;
    });

    /// <summary>For reading, which must wait until this worker has read all the updates.</summary>
    public Model Readable(string name)
    {
        Model model = Found(() => catalogue.View.Resolve(name));
        return board.HasCaughtUp ? model : throw new BadHttpRequestException(readiness.Problem ?? "Try again.", 503);
    }

    private static T Found<T>(Func<T> find)
    {
        try
        {
            return find();
        }
        catch (InputException error)
        {
            throw new BadHttpRequestException(error.Message, 404);
        }
    }
}
