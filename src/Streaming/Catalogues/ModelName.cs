namespace StreamCal.Streaming.Catalogues;

/// <summary>A version's name is its model's, an at sign, and its folder's: "churn@v2".</summary>
internal static class ModelName
{
    public const char Separator = '@';

    public static string Of(string model, string version) => $"{model}{Separator}{version}";

    public static string WithoutVersion(string name) => name.IndexOf(Separator) is >= 0 and var at ? name[..at] : name;

    public static string? VersionOf(string? name) => name?.IndexOf(Separator) is >= 0 and int at ? name[(at + 1)..] : null;
}
