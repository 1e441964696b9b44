using System.Text;
using System.Text.RegularExpressions;
using StreamCal.Formats;
using StreamCal.Formats.Settings;
using StreamCal.Formats.Tables;
using StreamCal.Models.Loading;

namespace StreamCal.Streaming.Catalogues;

/// <summary>The folder of a model, or of one version of it, as one scan found it: a reservoir, and perhaps a model.json.</summary>
internal sealed partial class ModelFolder
{
    public const int MaxNameLength = 128;

    private const int MaxLinks = 8;

    private readonly string path;
    private readonly string resolvedPath;
    private readonly ModelFolder? parent;
    private readonly FileSystemInfo[] entries = [];
    private readonly string? listingError;

    private ModelFolder(DirectoryInfo folder, string shownPath, string resolvedParent, ModelFolder? parent)
    {
        this.parent = parent;
        path = shownPath;
        resolvedPath = Path.Combine(resolvedParent, folder.Name);
        Name = parent is null ? folder.Name : ModelName.Of(parent.Name, folder.Name);
        try
        {
            resolvedPath = IsLink(folder) ? Resolve(resolvedPath) : resolvedPath;
            entries = [.. folder.EnumerateFileSystemInfos().OrderBy(entry => entry.Name, StringComparer.Ordinal)];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            listingError = error.Message;
        }
    }

    /// <summary>"churn", or "churn@v2" for a version.</summary>
    public string Name { get; }

    /// <summary>Whether this is a folder inside that of a model which has a reservoir of its own.</summary>
    public bool IsBesideReservoir => parent?.HasReservoir == true;

    /// <summary>Whether what the folder holds is known. If not, it may have versions that the scan did not find.</summary>
    public bool IsListed => listingError is null;

    private bool HasReservoir => entries.Any(entry => IsReservoir(entry.Name));

    private FileSystemInfo? SettingsFile => entries.FirstOrDefault(entry => IsSettings(entry.Name));

    /// <summary>Every model and version under the folder of all models.</summary>
    public static IEnumerable<ModelFolder> FindAll(string root)
    {
        string resolvedRoot = Resolve(Path.TrimEndingDirectorySeparator(Path.GetFullPath(root)));
        return new DirectoryInfo(root).EnumerateDirectories()
            .Where(IsVisible)
            .SelectMany(folder => new ModelFolder(folder, Path.Combine(root, folder.Name), resolvedRoot, parent: null).WithVersions());
    }

    public static string PathOf(string root, string name) =>
        Path.Combine(root, ModelName.WithoutVersion(name), ModelName.VersionOf(name) ?? "");

    public static bool IsReservoir(string file) => ReservoirName().IsMatch(Path.GetFileName(file));

    /// <summary>
    /// Changes whenever a file does. Links are followed, since Kubernetes swaps what they point to and leaves them as they were.
    /// Opening each file costs more, but shows a change of rights too.
    /// </summary>
    public string Stamp(bool openFiles)
    {
        try
        {
            var stamp = new StringBuilder(listingError).Append(resolvedPath);
            IEnumerable<FileSystemInfo> own = entries.Where(entry => IsReservoir(entry.Name) || IsSettings(entry.Name));
            foreach (FileSystemInfo entry in parent?.SettingsFile is { } inherited ? own.Append(inherited) : own)
            {
                IEnumerable<FileInfo> files =
                    entry is FileInfo file ? [file] : InputFile.PartsOf(entry.FullName).Select(part => new FileInfo(part));
                foreach (FileInfo each in files)
                {
                    Append(stamp, IsLink(each) ? new FileInfo(Resolve(each.FullName)) : each, openFiles);
                }
            }

            return stamp.ToString();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InputException)
        {
            return error.Message;
        }
    }

    public LoadedModel Load(ModelSettings defaults)
    {
        parent?.CheckName();
        CheckName();
        if (listingError is not null)
        {
            throw new InputException("The folder cannot be read. Check its permissions.").At(path);
        }

        string reservoir = entries.Where(entry => IsReservoir(entry.Name)).ToArray() switch
        {
            [var only] => Path.Combine(path, only.Name),
            [] => throw new InputException("There is no reservoir. Add reservoir.csv, reservoir.jsonl or reservoir.parquet.").At(path),
            var several => throw new InputException($"There are {several.Length} reservoirs. Keep one.").At(path),
        };
        ModelSettings? inherited = parent?.ReadSettings(defaults);
        ModelSettings settings = ReadSettings(inherited ?? defaults);
        if (inherited is not null && (settings.Topic != inherited.Topic || settings.Columns.Fields != inherited.Columns.Fields))
        {
            throw new InputException("A message is read before its version is known, so 'topic' and 'fields' cannot be a version's own. "
                + "Move them to the model.json of the folder above.").At(path);
        }

        using InputFile file = InputFile.Open(reservoir);
        return new LoadedModel(Model.Read(Name, file, settings), inherited ?? settings);
    }

    // Kubernetes keeps its own copies under names that start with dots, and a fresh volume has lost+found.
    private static bool IsVisible(DirectoryInfo folder) => folder.Name is not (['.' or '_', ..] or "lost+found");

    private static bool IsSettings(string name) => name.Equals(ModelJson.FileName, StringComparison.OrdinalIgnoreCase);

    private static bool IsLink(FileSystemInfo entry) => entry.Attributes.HasFlag(FileAttributes.ReparsePoint);

    // Some build systems give every file one time, so the name of a link's target must count too.
    private static void Append(StringBuilder stamp, FileInfo file, bool open)
    {
        if (open)
        {
            File.OpenHandle(file.FullName, share: FileShare.ReadWrite | FileShare.Delete).Dispose();
        }

        stamp.Append('\n').Append(file.FullName).Append(' ').Append(file.Length).Append(' ').Append(file.LastWriteTimeUtc.Ticks);
    }

    private static string Resolve(string path, int links = 0)
    {
        if (Path.GetDirectoryName(path) is not { } above || links > MaxLinks)
        {
            return path;
        }

        string folder = Resolve(above, links);
        string item = Path.Combine(folder, Path.GetFileName(path));
        return new FileInfo(item).LinkTarget is { } target ? Resolve(Path.GetFullPath(target, folder), links + 1) : item;
    }

    [GeneratedRegex(@"^reservoir\.(csv|tsv|jsonl|ndjson|parquet)(\.gz)?\z", RegexOptions.IgnoreCase)]
    private static partial Regex ReservoirName();

    [GeneratedRegex(@"^[A-Za-z0-9][A-Za-z0-9._-]*\z")]
    private static partial Regex AllowedName();

    /// <summary>A folder with versions is a model itself only if it has a reservoir too.</summary>
    private ModelFolder[] WithVersions()
    {
        ModelFolder[] versions = [.. entries.OfType<DirectoryInfo>()
            .Where(folder => IsVisible(folder) && !IsReservoir(folder.Name))
            .Select(folder => new ModelFolder(folder, Path.Combine(path, folder.Name), resolvedPath, this))
            .Where(version => version.HasReservoir || version.listingError is not null)];
        return HasReservoir || versions.Length == 0 ? [this, .. versions] : versions;
    }

    private void CheckName()
    {
        string name = Path.GetFileName(path);
        if (name.Length > MaxNameLength || !AllowedName().IsMatch(name))
        {
            throw new InputException($"A {(parent is null ? "model" : "version")}'s name has up to {MaxNameLength} letters, digits, dots, "
                + "dashes and underscores. Rename it.").At(path);
        }
    }

    private ModelSettings ReadSettings(ModelSettings defaults) =>
        SettingsFile is { } file ? ModelJson.Read(Path.Combine(path, file.Name), defaults) : defaults;
}
