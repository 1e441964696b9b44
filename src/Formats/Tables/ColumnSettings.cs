using StreamCal.Formats.Values;

namespace StreamCal.Formats.Tables;

/// <summary>What a user says of a file's columns.</summary>
internal sealed record ColumnSettings
{
    /// <summary>As the name of the id or time column, it says that there is none.</summary>
    public const string NoColumn = "none";

    public string Label { get; init; } = FieldMap.Label;

    public string ProbabilityPrefix { get; init; } = "p_";

    /// <summary>One column that holds all the probabilities, if a user has named it.</summary>
    public string? ProbabilityColumn { get; init; }

    /// <summary>The column of ids, if a user has named it.</summary>
    public string? Id { get; init; }

    /// <summary>The column of times, if a user has named it.</summary>
    public string? Time { get; init; }

    public FieldMap Fields { get; init; } = FieldMap.None;

    /// <summary>The decimal mark of CSV files, if a user has stated it.</summary>
    public DecimalMark? DecimalMark { get; init; }

    /// <summary>The feature whose values are the segments.</summary>
    public string? SegmentBy { get; init; }

    /// <summary>Whether the model's loss is stated, which says that its reservoir may well have no probabilities.</summary>
    public bool HasStatedLoss { get; init; }

    /// <summary>Whether the file holds late labels, and so needs no features or probabilities.</summary>
    public bool HoldsLabelsOnly { get; init; }

    public IReadOnlyList<string> Ignore { get; init; } = [];

    /// <summary>Columns to one-hot encode even though they hold numbers.</summary>
    public IReadOnlyList<string> Text { get; init; } = [];

    /// <summary>The order of the classes, where no probability columns give it.</summary>
    public IReadOnlyList<string> Classes { get; init; } = [];

    /// <summary>The name of the column for one of <see cref="FieldMap.Parts"/>.</summary>
    public string ColumnFor(string part) => part switch
    {
        FieldMap.Label => Label,
        FieldMap.Id => Id ?? part,
        FieldMap.Time => Time ?? part,
        FieldMap.Probabilities => ProbabilityColumn ?? part,
        _ => part,
    };

    /// <summary>The class that a column holds the probability of. Loosely, "p soil" and "p-soil" count as "p_soil".</summary>
    public string? ClassOf(string column, bool loosely)
    {
        string name = loosely ? column.Replace(' ', '_').Replace('-', '_') : column;
        bool matches = column.Length > ProbabilityPrefix.Length && (HasPrefix(column) || HasPrefix(name));
        return matches ? column[ProbabilityPrefix.Length..].Trim() : null;
    }

    /// <summary>Whether a column of this name is a part of an event other than a feature.</summary>
    public bool HasRole(string column) =>
        ClassOf(column, loosely: false) is not null || column == "set" || FieldMap.Parts.Any(part => IsNamed(column, ColumnFor(part)));

    /// <summary>How many of the cells in a line show it to be the header.</summary>
    public int CountKnown(string[] names) => names.Count(name =>
        ClassOf(name, loosely: true) is not null || IsNamed(name, Label) || IsNamed(name, ColumnFor(FieldMap.Probabilities)));

    private static bool IsNamed(string column, string name) =>
        column.Length == name.Length && NameIndex.Loose(column) == NameIndex.Loose(name);

    private bool HasPrefix(string column) => column.StartsWith(ProbabilityPrefix, StringComparison.OrdinalIgnoreCase);
}
