namespace StreamCal.Functional.Tests.Harness;

/// <summary>Changes to a folder of models that running workers watch.</summary>
internal static class LiveFolder
{
    /// <summary>Writes a file in one step, so that no worker reads half of it.</summary>
    public static void Replace(this TempFolder folder, string relative, string text)
    {
        string draft = folder.Write(".draft", text);
        File.Move(draft, folder.PathOf(relative), overwrite: true);
    }
}
