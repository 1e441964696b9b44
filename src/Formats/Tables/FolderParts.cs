using System.Text.RegularExpressions;

namespace StreamCal.Formats.Tables;

/// <summary>The files of a folder that Spark, DuckDB, pandas or Polars wrote one table into.</summary>
internal static class FolderParts
{
    private const string NullPartition = "__HIVE_DEFAULT_PARTITION__";

    // This also ends a circle of links.
    private const int MaxDepth = 8;

    /// <summary>In the order of their names, with part 2 before part 10. Markers, checksums and empty files are left out.</summary>
    public static string[] Of(string folder) => [.. FilesUnder(new DirectoryInfo(folder), depth: 0)];

    /// <summary>The columns that a partitioned table keeps in its folders' names, as in "region=EU/part-0.parquet".</summary>
    public static (string Name, string Value)[] PartitionsOf(string folder, string part) =>
    [
        .. Path.GetRelativePath(folder, part).Split(Path.DirectorySeparatorChar).SkipLast(1)
            .Select(step => step.Split('=', 2))
            .Where(pair => pair.Length == 2)
            .Select(pair => (Uri.UnescapeDataString(pair[0]), pair[1] == NullPartition ? "" : Uri.UnescapeDataString(pair[1]))),
    ];

    private static IEnumerable<string> FilesUnder(DirectoryInfo folder, int depth)
    {
        IEnumerable<FileSystemInfo> entries = folder.EnumerateFileSystemInfos()
            .Where(entry => entry.Name is not ['.' or '_', ..])
            .OrderBy(entry => SortKey(entry.Name), StringComparer.Ordinal);
        foreach (FileSystemInfo entry in entries)
        {
            IEnumerable<string> files = entry switch
            {
                DirectoryInfo inner => depth < MaxDepth ? FilesUnder(inner, depth + 1) : [],
                FileInfo { Length: > 0 } => [entry.FullName],
                _ => [],
            };
            foreach (string file in files)
            {
                yield return file;
            }
        }
    }

    private static string SortKey(string name) =>
        Regex.Replace(name, "[0-9]+", digits => digits.Value.PadLeft(20, '0')) + name;
}
