namespace StreamCal.Worker.Assets;

/// <summary>Files built into the program: the pages, and the demo's sample.</summary>
internal static class Resources
{
    public static string[] Names => typeof(Resources).Assembly.GetManifestResourceNames();

    public static Stream Open(string name) =>
        typeof(Resources).Assembly.GetManifestResourceStream(name)
            ?? throw new FileNotFoundException("The build left a resource out.", name);
}
