using System.Globalization;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Events;

/// <summary>A feature as users give it: a number, or text that becomes one 0-or-1 feature for each of its categories.</summary>
internal sealed record FeatureColumn(string Name, NameIndex? Categories = null)
{
    /// <summary>The share of the reservoir's rows that lack it.</summary>
    public double MissingShare { get; init; }

    /// <summary>The share of new rows that can be expected to have text which is none of the categories.</summary>
    public double UnseenShare { get; init; }

    /// <summary>Whether the categories are only the most common of the reservoir's values.</summary>
    public bool HasOtherValues { get; init; }

    public IEnumerable<string> EncodedNames => Categories?.Names.Select(category => $"{Name}={category}") ?? [Name];

    /// <summary>A number's category does not depend on how it is written.</summary>
    public static string CategoryOf(double number) => number.ToString(CultureInfo.InvariantCulture);
}
