using StreamCal.Core;
using StreamCal.Formats;
using StreamCal.Models.Loading;
using StreamCal.Streaming.Catalogues;
using StreamCal.Streaming.Publishing;
using StreamCal.Worker.Monitoring;

namespace StreamCal.Worker.Http;

/// <summary>Finds the model that a route names, or refuses the request.</summary>
internal sealed class ModelLookup(Catalogue catalogue, UpdateBoard board, ReadinessCheck readiness)
{
    /// <summary>
    /// Without a version in the name, each message may name its own. A version in the name must have a folder: whoever asks for a
    /// canary that is not loaded yet must not get another model's threshold.
    /// </summary>
    public ModelVersions VersionsOf(string name)
    {
        ModelVersions versions = Find(name);
        return ModelName.VersionOf(name) is { } version && versions.Find(version) is null
            ? throw new BadHttpRequestException(
                $"The model '{versions.Name}' has no version {Wording.Quote(version)} yet. "
                    + "A folder of that name in the model's is loaded within seconds.",
                404)
            : versions;
    }

    /// <summary>For reading, which must wait until this worker has read all the updates.</summary>
    public Model Readable(string name)
    {
        ModelVersions versions = VersionsOf(name);
        Model model = (ModelName.VersionOf(name) is { } version ? versions.Find(version) : versions.Default)
            ?? throw new BadHttpRequestException(
                $"The model '{name}' has several versions. Ask for one, such as '{versions.All[^1].Name}'.", 404);
        return board.HasCaughtUp ? model : throw new BadHttpRequestException(readiness.Problem ?? "Try again.", 503);
    }

    private ModelVersions Find(string name)
    {
        try
        {
            return catalogue.View.VersionsOf(name);
        }
        catch (InputException error)
        {
            throw new BadHttpRequestException(error.Message, 404);
        }
    }
}
