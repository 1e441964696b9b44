namespace StreamCal.Tests.Support;

/// <summary>Outside programs that some tests drive: kcat, Prometheus, Chromium, Python.</summary>
internal static class Tool
{
    /// <summary>The path of the first of these programs that is on PATH.</summary>
    public static string Require(params string[] names)
    {
        string[] folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        string found = names.SelectMany(name => folders.Select(folder => Path.Combine(folder, name))).FirstOrDefault(File.Exists);
        if (found is null)
        {
            Missing(names[0]);
        }

        return found;
    }

    /// <summary>Skips the test, since only the SDK is needed to pass. CI installs every tool, so there it fails.</summary>
    public static void Missing(string what)
    {
        Assert.False(Environment.GetEnvironmentVariable("STREAMCAL_REQUIRE_TOOLS") == "1", $"{what} is not installed.");
        Assert.Skip($"{what} is not installed.");
    }
}
