namespace StreamCal.Tests.Support;

/// <summary>Files of the checkout that the tests run in.</summary>
internal static class Repository
{
    private static readonly string Root = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    public static string SampleReservoir => PathOf("samples/landsat/reservoir.csv");

    public static string SampleEvents => PathOf("samples/landsat/events.csv");

    public static string PathOf(string relative) => Path.GetFullPath(relative, Root);

    /// <summary>Another project's assembly, from the same build as this one.</summary>
    public static string Built(string project, string assembly) =>
        PathOf($"artifacts/bin/{project}/{new DirectoryInfo(AppContext.BaseDirectory).Name}/{assembly}.dll");

    private static string FindRoot(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "StreamCal.sln")) ? folder.FullName : FindRoot(folder.Parent);
}
