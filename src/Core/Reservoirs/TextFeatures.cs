namespace StreamCal.Core.Reservoirs;

/// <summary>A text feature reaches the reservoir as one 0-or-1 feature for each value, named <c>name=value</c>.</summary>
internal static class TextFeatures
{
    /// <summary>The features that encode the text feature <paramref name="name"/>. None if there is no such feature.</summary>
    public static int[] ColumnsOfText(this Reservoir reservoir, string name)
    {
        string prefix = name + "=";
        IReadOnlyList<string> features = reservoir.FeatureNames;
        return [.. Enumerable.Range(0, features.Count).Where(at => features[at].StartsWith(prefix, StringComparison.Ordinal))];
    }

    public static string[] TextFeatureNames(this Reservoir reservoir) =>
        [.. reservoir.FeatureNames.Where(name => name.Contains('=')).Select(name => name[..name.IndexOf('=')]).Distinct()];
}
