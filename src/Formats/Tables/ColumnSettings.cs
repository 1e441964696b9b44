using StreamCal.Formats.Values;

namespace StreamCal.Formats.Tables;

/// <summary>What a user says of a file's columns.</summary>
internal sealed record ColumnSettings
{
    public const string Features = "features", Probabilities = "probabilities";

    public string Label { get; init; } = "label";

    public string ProbabilityPrefix { get; init; } = "p_";

    /// <summary>One column that holds all the probabilities, if a user has named it.</summary>
    public string? ProbabilityColumn { get; init; }

    /// <summary>The column of ids, if a user has named it.</summary>
    public string? Id { get; init; }

    /// <summary>The column of times, if a user has named it.</summary>
    public string? Time { get; init; }

    public FieldMap Fields { get; init; } = FieldMap.None;

    /// <summary>The feature whose values are the segments.</summary>
    public string? SegmentBy { get; init; }

    /// <summary>Whether the file holds late labels, and so needs no features or probabilities.</summary>
    public bool HoldsLabelsOnly { get; init; }

    public IReadOnlyList<string> Ignore { get; init; } = [];

    /// <summary>Columns to one-hot encode even though they hold numbers.</summary>
    public IReadOnlyList<string> Text { get; init; } = [];

    /// <summary>The order of the classes, where no probability columns give it.</summary>
    public IReadOnlyList<string> Classes { get; init; } = [];

    /// <summary>The class that a column holds the probability of. Loosely, "p soil" and "p-soil" count as "p_soil".</summary>
    public string? ClassOf(string column, bool loosely)
    {
        int length = ProbabilityPrefix.Length;
        bool matches = column.Length > length && (column.StartsWith(ProbabilityPrefix, StringComparison.OrdinalIgnoreCase)
            || (loosely && column.Replace(' ', '_').Replace('-', '_').StartsWith(ProbabilityPrefix, StringComparison.OrdinalIgnoreCase)));
        return matches ? column[length..].Trim() : null;
    }

    public int CountKnown(string[] names) =>
        names.Count(name =>
            ClassOf(name, loosely: true) is not null || (name.Length == Label.Length && NameIndex.Loose(name) == NameIndex.Loose(Label)));

    /// <summary>The column for a field of a nested object. The two objects of an event message become the usual columns.</summary>
    public string NameInside(string parent, string field) => parent switch
    {
        "" or Features => field,
        Probabilities => ProbabilityPrefix + field,
        _ => $"{parent}.{field}",
    };
}
