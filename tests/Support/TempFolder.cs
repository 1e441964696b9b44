namespace StreamCal.Tests.Support;

internal sealed class TempFolder : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("streamcal-test-").FullName;

    /// <summary>The full path of a file in this folder, whose parent folders then exist.</summary>
    public string PathOf(string relative)
    {
        string path = Path.GetFullPath(relative, Root);
        Directory.CreateDirectory(Path.GetDirectoryName(path));
        return path;
    }

    public string Write(string relative, string text)
    {
        string path = PathOf(relative);
        File.WriteAllText(path, text);
        return path;
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
