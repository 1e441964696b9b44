using StreamCal.Core;
using StreamCal.Formats;
using StreamCal.Formats.Settings;
using StreamCal.Models.Loading;

namespace StreamCal.Streaming.Catalogues;

/// <summary>A model or version, with the settings that it shares with the model's other versions.</summary>
internal sealed record LoadedModel(Model Model, ModelSettings SharedSettings);

/// <summary>What one folder holds: the model itself, its versions, or both. They share one stream of messages.</summary>
internal sealed class ModelVersions
{
    private readonly Dictionary<string, Model> byVersion = [];

    public ModelVersions(IReadOnlyList<LoadedModel> loaded)
    {
        Name = ModelName.WithoutVersion(loaded[0].Model.Name);
        Settings = loaded[0].SharedSettings;
        All = [.. loaded.Select(each => each.Model)];
        Unversioned = All.FirstOrDefault(model => model.Name == Name);
        foreach (Model model in All.Where(model => model != Unversioned))
        {
            byVersion[ModelName.VersionOf(model.Name)!] = model;
        }
    }

    public string Name { get; }

    /// <summary>The settings that apply before a message's version is known.</summary>
    public ModelSettings Settings { get; }

    public IReadOnlyList<Model> All { get; }

    /// <summary>The model of the folder itself, if it has a reservoir.</summary>
    public Model? Unversioned { get; }

    /// <summary>Where an event without a version goes.</summary>
    public Model? Default => Unversioned ?? (All.Count == 1 ? All[0] : null);

    /// <summary>The version with a folder of this name. Model servers number their versions, so 2 also finds the folder v2.</summary>
    public Model? Find(string version) => byVersion.Count == 0 ? null
        : byVersion.GetValueOrDefault(version) ?? byVersion.GetValueOrDefault(version is ['v', .. var number] ? number : $"v{version}");

    /// <summary>
    /// The model that an event of this version is for. A version that has no folder goes to the folder's own model, so that a canary
    /// can be added beside a model whose events name a version already.
    /// </summary>
    /// <exception cref="InputException">There is no such model.</exception>
    public Model Pick(string? version) => version is null
        ? Default ?? throw new InputException($"The model '{Name}' has the versions {Listed()}. Name one in a 'version' field.")
        : Find(version) ?? Unversioned ?? throw new InputException(
            $"The model '{Name}' has no version {Wording.Quote(version)}, only {Listed()}. Add a folder of that name.");

    /// <summary>The version of a message that may name one both in its address, which is its route or key, and in its body.</summary>
    /// <exception cref="InputException">The two differ.</exception>
    public string? Agreed(string? addressed, string? named)
    {
        bool differ = addressed is not null && named is not null && addressed != named && Find(addressed) != Find(named);
        return differ
            ? throw new InputException(
                $"The message names the version {Wording.Quote(named)} and was sent to {Wording.Quote(addressed)}. Correct one of them.")
            : named ?? addressed;
    }

    private string Listed() => Wording.List([.. byVersion.Keys]);
}
