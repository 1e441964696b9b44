namespace StreamCal.Worker;

/// <summary>Files built into the program: the pages, and the demo's sample.</summary>
internal static class Resources
{
    public static Stream Open(string name) =>
        typeof(Resources).Assembly.GetManifestResourceStream(name)
            ?? throw new FileNotFoundException("The build left a resource out.", name);

    public static string Text(string name)
    {
        using var reader = new StreamReader(Open(name));
        return reader.ReadToEnd();
    }
}
