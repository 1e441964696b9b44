using System.Collections.Immutable;
using StreamCal.Core;
using StreamCal.Formats;
using StreamCal.Formats.Values;
using StreamCal.Models.Loading;

namespace StreamCal.Streaming.Catalogues;

/// <summary>The models as they were at one moment. It never changes.</summary>
internal sealed class CatalogueView
{
    private const int MaxModelsToCompareNames = 100;

    public CatalogueView(IEnumerable<LoadedModel> loaded)
    {
        LoadedModel[] all = [.. loaded.OrderBy(each => each.Model.Name, StringComparer.Ordinal)];
        Models = all.ToImmutableSortedDictionary(each => each.Model.Name, each => each.Model, StringComparer.Ordinal);
        ByName = all.GroupBy(each => ModelName.WithoutVersion(each.Model.Name))
            .ToDictionary(versions => versions.Key, versions => new ModelVersions([.. versions]));
        ByTopic = ByName.Values.Where(model => model.Settings.Topic is not null).ToLookup(model => model.Settings.Topic!);
    }

    /// <summary>Every model and version, in the order of their full names.</summary>
    public IReadOnlyDictionary<string, Model> Models { get; }

    /// <summary>Each model with its versions, by the name without a version.</summary>
    public IReadOnlyDictionary<string, ModelVersions> ByName { get; }

    /// <summary>The models that name a topic of their own.</summary>
    public ILookup<string, ModelVersions> ByTopic { get; }

    /// <summary>The name may have a version, which is passed over.</summary>
    /// <exception cref="InputException">There is no such model.</exception>
    public ModelVersions VersionsOf(string name)
    {
        if (ByName.TryGetValue(ModelName.WithoutVersion(name), out ModelVersions? found))
        {
            return found;
        }

        string? nearest = ByName.Count <= MaxModelsToCompareNames ? Spelling.Nearest(ModelName.WithoutVersion(name), ByName.Keys) : null;
        throw new InputException(
            $"There is no model {Wording.Quote(name)}. {(nearest is null ? "Add a folder of that name." : $"Did you mean '{nearest}'?")}");
    }
}
