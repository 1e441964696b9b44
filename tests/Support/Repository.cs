namespace StreamCal.Tests.Support;

/// <summary>Files of the checkout that the tests run in.</summary>
internal static class Repository
{
    private static readonly string Root = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    public static string SampleReservoir => PathOf("samples/landsat/reservoir.csv");

    public static string SampleEvents => PathOf("samples/landsat/events.csv");

    public static string PathOf(string relative) => Path.GetFullPath(relative, Root);

    private static string FindRoot(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "StreamCal.sln")) ? folder.FullName : FindRoot(folder.Parent);
}
