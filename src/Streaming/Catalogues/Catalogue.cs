using System.Collections.Immutable;
using StreamCal.Core;
using StreamCal.Formats;
using StreamCal.Formats.Settings;
using StreamCal.Models.Loading;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Catalogues;

/// <summary>The models of a folder, kept up to date as it changes. Readers get an immutable view; one thread rescans.</summary>
internal sealed class Catalogue
{
    public const int MaxModels = 10_000;

    // A reservoir may be deleted and then exported anew, and its model's window and labels must outlast the gap.
    private static readonly TimeSpan MissingReservoirWait = TimeSpan.FromMinutes(4);

    private readonly string? root;
    private readonly TimeProvider clock = TimeProvider.System;
    private readonly ModelSettings defaults = new();
    private readonly Dictionary<string, LoadedModel> models = [];
    private readonly Dictionary<string, string> loadedStamps = [];
    private readonly Dictionary<string, long> missingSince = [];
    private Dictionary<string, string> scannedStamps = [];
    private volatile CatalogueView view = new([]);
    private volatile ImmutableDictionary<string, string> problems = [];
    private volatile string? folderProblem;

    /// <summary>Models that never change.</summary>
    public Catalogue(params Model[] fixedModels) => view = new(fixedModels.Select(model => new LoadedModel(model, model.Settings)));

    /// <exception cref="InputException">A model is unusable. All are reported at once.</exception>
    public Catalogue(string root, ModelSettings defaults, TimeProvider? clock = null)
    {
        this.root = root;
        this.clock = clock ?? TimeProvider.System;
        this.defaults = defaults;
        ModelFolder[] folders = Folders();
        scannedStamps = Stamps(folders);
        Load(folders);

        // A folder beside a model's own reservoir may be an old copy and no version, so it must not keep that model from starting.
        InputException.ThrowIfAny(folders.Where(folder => !folder.IsBesideReservoir)
            .Select(folder => problems.GetValueOrDefault(folder.Name))
            .OfType<string>()
            .Distinct()
            .Order());
    }

    public CatalogueView View => view;

    public IReadOnlyDictionary<string, Model> Models => view.Models;

    /// <summary>Why a folder's present content is not in use, by its name.</summary>
    public IReadOnlyDictionary<string, string> Problems => problems;

    /// <summary>Why the folder of all models cannot be read.</summary>
    public string? FolderProblem => folderProblem;

    public string[] AllProblems() => [.. problems.Values.Append(folderProblem).OfType<string>().Distinct().Order()];

    /// <summary>
    /// A change counts once two scans in a row agree on it, so that a file is not read while it is being written.
    /// Returns whether this scan differs from the last.
    /// </summary>
    public bool Rescan(ILogger log)
    {
        if (root is null || TryFolders(log) is not { } folders)
        {
            return false;
        }

        Dictionary<string, string> before = scannedStamps;
        scannedStamps = Stamps(folders);
        bool IsSettled(string name) => scannedStamps.GetValueOrDefault(name) == before.GetValueOrDefault(name);

        HashSet<string> unlisted = [.. folders.Where(folder => !folder.IsListed).Select(folder => folder.Name)];
        string[] missing = [.. loadedStamps.Keys.Where(name => !scannedStamps.ContainsKey(name) && IsSettled(name))];
        string[] removed =
            [.. missing.Where(name => !unlisted.Contains(ModelName.WithoutVersion(name)) && !WaitsForReservoir(name, log))];
        ModelFolder[] changed =
            [.. folders.Where(folder => IsSettled(folder.Name)
                && scannedStamps[folder.Name] != loadedStamps.GetValueOrDefault(folder.Name))];
        foreach (string name in removed)
        {
            loadedStamps.Remove(name);
            missingSince.Remove(name);
            models.Remove(name);
            problems = problems.Remove(name);
            log.ModelRemoved(Wording.Plain(name));
        }

        if (removed.Length + changed.Length > 0)
        {
            Load(changed);
            Array.ForEach(changed, folder => LogLoad(folder.Name, log));
        }

        return removed.Length + changed.Length > 0 || !scannedStamps.Keys.Concat(before.Keys).All(IsSettled);
    }

    /// <summary>Logs what there was to say of the first load, which came before there was a log.</summary>
    public void LogFirstLoad(ILogger log)
    {
        Array.ForEach(AllProblems(), log.ReloadFailed);
        foreach (Model model in Models.Values)
        {
            LogWarnings(model, log);
        }
    }

    private static void LogWarnings(Model model, ILogger log)
    {
        foreach (string warning in model.Schema.Warnings)
        {
            log.ReservoirWarning(model.Name, warning);
        }
    }

    /// <summary>Whether to keep a model that the scan did not find, because its folder is still there. It is reported once.</summary>
    private bool WaitsForReservoir(string name, ILogger log)
    {
        string path = ModelFolder.PathOf(root!, name);
        if (!models.ContainsKey(name) || !Directory.Exists(path))
        {
            return false;
        }

        if (missingSince.TryAdd(name, clock.GetTimestamp()))
        {
            string problem = $"{path}: The reservoir is gone. Put one back within {MissingReservoirWait.TotalMinutes} minutes, "
                + $"or the model '{name}' is removed.";
            problems = problems.SetItem(name, problem);
            log.ReloadFailed(problem);

            // Even the same file must count as a change when it is back.
            loadedStamps[name] = "";
        }

        return clock.GetElapsedTime(missingSince[name]) < MissingReservoirWait;
    }

    private Dictionary<string, string> Stamps(ModelFolder[] folders) => folders.DistinctBy(folder => folder.Name)
        .ToDictionary(folder => folder.Name, folder => folder.Stamp(openFiles: problems.ContainsKey(folder.Name)));

    private void Load(ModelFolder[] folders)
    {
        var results = new (LoadedModel? Model, string? Problem)[folders.Length];
        var options = new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount };
        Parallel.For(0, folders.Length, options, at => results[at] = TryLoad(folders[at]));
        foreach ((ModelFolder folder, (LoadedModel? model, string? problem)) in folders.Zip(results))
        {
            loadedStamps[folder.Name] = scannedStamps[folder.Name];
            missingSince.Remove(folder.Name);
            problems = problem is null ? problems.Remove(folder.Name) : problems.SetItem(folder.Name, problem);
            if (model is not null)
            {
                models[folder.Name] = model;
            }
        }

        view = new CatalogueView(models.Values);
    }

    private (LoadedModel? Model, string? Problem) TryLoad(ModelFolder folder)
    {
        try
        {
            return (folder.Load(defaults), null);
        }
        catch (InputException error)
        {
            return (null, error.Message);
        }
        catch (Exception error)
        {
            // Whatever one folder causes, such as a lack of memory, must not stop the other models.
            return (null, $"{Wording.Plain(folder.Name)}: The model could not be loaded. {error.GetType().Name}: {error.Message}");
        }
    }

    private void LogLoad(string name, ILogger log)
    {
        if (problems.TryGetValue(name, out string? problem))
        {
            log.ReloadFailed(problem);
        }
        else
        {
            Model model = models[name].Model;
            log.ModelLoaded(name, model.MethodName, model.Reservoir.Count);
            LogWarnings(model, log);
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
                folderProblem = error.Message;
                log.ReloadFailed(error.Message);
            }

            return null;
        }
    }

    private ModelFolder[] Folders()
    {
        try
        {
            ModelFolder[] folders = [.. ModelFolder.FindAll(root!)];
            string? problem = folders.Length switch
            {
                > MaxModels => $"There are {folders.Length} models, past the limit of {MaxModels}. Split them between deployments.",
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
