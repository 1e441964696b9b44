using System.Collections.Immutable;
using StreamCal.Formats;
using StreamCal.Formats.Settings;
using StreamCal.Formats.Values;
using StreamCal.Models.Loading;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Catalogues;

/// <summary>The models of a folder, kept up to date as it changes. Readers get an immutable view; one thread rescans.</summary>
internal sealed class Catalogue
{
    public const int MostModels = 10_000;

    private readonly string? root;
    private readonly ModelSettings defaults = new();
    private readonly Dictionary<string, string> loaded = [];
    private Dictionary<string, string> seen = [];
    private volatile ImmutableSortedDictionary<string, Model> models =
        ImmutableSortedDictionary.Create<string, Model>(StringComparer.Ordinal);
    private volatile ImmutableDictionary<string, string> problems = [];
    private volatile string? folderProblem;

    /// <summary>One model that never changes.</summary>
    public Catalogue(Model only) => models = models.Add(only.Name, only);

    /// <exception cref="InputException">A model is unusable. All are reported at once.</exception>
    public Catalogue(string root, ModelSettings defaults)
    {
        (this.root, this.defaults) = (root, defaults);
        foreach (ModelFolder folder in Folders())
        {
            Load(folder, seen[folder.Name] = folder.Stamp());
        }

        InputException.ThrowIfAny(problems.Values.Order());
    }

    public IReadOnlyDictionary<string, Model> Models => models;

    /// <summary>Why a folder's present content is not in use, by its name.</summary>
    public IReadOnlyDictionary<string, string> Problems => problems;

    /// <summary>Why the folder of all models cannot be read.</summary>
    public string? FolderProblem => folderProblem;

    /// <summary>A change counts once two scans in a row agree on it, so that a file is not read while it is being written.</summary>
    public void Rescan(ILogger log)
    {
        if (root is null || TryFolders(log) is not { } folders)
        {
            return;
        }

        Dictionary<string, string> before = seen;
        seen = folders.ToDictionary(folder => folder.Name, folder => folder.Stamp());
        foreach (ModelFolder folder in folders.Where(each => seen[each.Name] is var stamp
            && stamp == before.GetValueOrDefault(each.Name) && stamp != loaded.GetValueOrDefault(each.Name)))
        {
            Load(folder, seen[folder.Name]);
            if (problems.TryGetValue(folder.Name, out string? problem))
            {
                log.ReloadFailed(problem);
            }
            else
            {
                log.ModelLoaded(folder.Name, models[folder.Name].MethodName, models[folder.Name].Reservoir.Count);
            }
        }

        foreach (string name in loaded.Keys.Where(name => !seen.ContainsKey(name) && !before.ContainsKey(name)).ToArray())
        {
            loaded.Remove(name);
            (models, problems) = (models.Remove(name), problems.Remove(name));
            log.ModelRemoved(Quoting.Plain(name));
        }
    }

    private void Load(ModelFolder folder, string stamp)
    {
        loaded[folder.Name] = stamp;
        try
        {
            (models, problems) = (models.SetItem(folder.Name, folder.Load(defaults)), problems.Remove(folder.Name));
        }
        catch (InputException error)
        {
            problems = problems.SetItem(folder.Name, error.Message);
        }
    }

    private ModelFolder[]? TryFolders(ILogger log)
    {
        try
        {
            ModelFolder[] folders = Folders();
            folderProblem = null;
            return folders;
        }
        catch (InputException error)
        {
            if (folderProblem != error.Message)
            {
                log.ReloadFailed(folderProblem = error.Message);
            }

            return null;
        }
    }

    private ModelFolder[] Folders()
    {
        try
        {
            // Kubernetes keeps its own copies under names that start with dots, and a fresh volume has lost+found.
            ModelFolder[] folders = [.. Directory.GetDirectories(root!).Select(path => new ModelFolder(path))
                .Where(folder => folder.Name is not (['.' or '_', ..] or "lost+found"))];
            string? problem = folders.Length switch
            {
                > MostModels => $"There are {folders.Length} models, past the limit of {MostModels}. Split them between deployments.",
                0 when Directory.GetFiles(root!).Any(ModelFolder.IsReservoir) => "This is one model's folder. Give --models the one above.",
                _ => null,
            };
            return problem is null ? folders : throw new InputException(problem).At(root!);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException("The folder of models cannot be read. It should hold <name>/reservoir.csv for each model.").At(root!);
        }
    }
}
