using System.Text.RegularExpressions;
using Microsoft.Win32.SafeHandles;
using StreamCal.Formats;
using StreamCal.Formats.Settings;
using StreamCal.Formats.Tables;
using StreamCal.Models.Loading;

namespace StreamCal.Streaming.Catalogues;

/// <summary>The folder of one model: its reservoir, and perhaps a model.json.</summary>
internal sealed partial class ModelFolder(string path)
{
    public const int LongestName = 128;

    private const int MostLinks = 8;

    public string Name { get; } = Path.GetFileName(path);

    /// <summary>
    /// Changes whenever a file does. Links are followed, since Kubernetes swaps what they point to and leaves them as they were.
    /// </summary>
    public string Stamp()
    {
        try
        {
            return string.Join('\n', Directory.GetFiles(path).Where(file => IsReservoir(file) || IsSettings(file)).Order().Select(file =>
            {
                using SafeFileHandle handle = File.OpenHandle(file, share: FileShare.ReadWrite | FileShare.Delete);
                return $"{Resolved(Path.GetFullPath(file))} {RandomAccess.GetLength(handle)} {File.GetLastWriteTimeUtc(handle).Ticks}";
            }));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return error.Message;
        }
    }

    public static bool IsReservoir(string file) => ReservoirName().IsMatch(Path.GetFileName(file));

    public Model Load(ModelSettings defaults)
    {
        if (Name.Length > LongestName || !AllowedName().IsMatch(Name))
        {
            throw new InputException($"A model's name has up to {LongestName} letters, digits, dots, dashes and underscores. "
                + "Rename it.").At(path);
        }

        string[] files = Files();
        string reservoir = files.Where(IsReservoir).ToArray() switch
        {
            [var only] => only,
            [] => throw new InputException("There is no reservoir. Add reservoir.csv, reservoir.jsonl or reservoir.parquet.").At(path),
            var several => throw new InputException($"There are {several.Length} reservoirs. Keep one.").At(path),
        };
        ModelSettings settings = files.FirstOrDefault(IsSettings) is { } json ? ModelJson.Read(json, defaults) : defaults;
        using InputFile file = InputFile.Open(reservoir);
        return Model.Read(Name, file, settings);
    }

    // Some build systems give every file one time, so the target's name must count.
    private static string Resolved(string path, int links = 0)
    {
        if (Path.GetDirectoryName(path) is not { } parent || links > MostLinks)
        {
            return path;
        }

        string folder = Resolved(parent, links), item = Path.Combine(folder, Path.GetFileName(path));
        return new FileInfo(item).LinkTarget is { } target ? Resolved(Path.GetFullPath(target, folder), links + 1) : item;
    }

    private static bool IsSettings(string file) => Path.GetFileName(file).Equals(ModelJson.FileName, StringComparison.OrdinalIgnoreCase);

    [GeneratedRegex(@"^reservoir\.(csv|tsv|jsonl|ndjson|parquet)(\.gz)?\z", RegexOptions.IgnoreCase)]
    private static partial Regex ReservoirName();

    [GeneratedRegex(@"^[A-Za-z0-9][A-Za-z0-9._-]*\z")]
    private static partial Regex AllowedName();

    private string[] Files()
    {
        try
        {
            return Directory.GetFiles(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException("The folder cannot be read. Check its permissions.").At(path);
        }
    }
}
