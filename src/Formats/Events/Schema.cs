using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Events;

/// <summary>A feature as users give it: a number, or text that becomes one 0-or-1 feature for each of its categories.</summary>
internal sealed record FeatureColumn(string Name, NameIndex? Categories = null)
{
    /// <summary>The share of the reservoir's rows that lack it.</summary>
    public double MissingShare { get; init; }

    /// <summary>The share of new rows that can be expected to have text which is none of the categories.</summary>
    public double UnseenShare { get; init; }

    public IEnumerable<string> EncodedNames => Categories?.Names.Select(category => $"{Name}={category}") ?? [Name];

    /// <summary>A number's category does not depend on how it is written.</summary>
    public static string CategoryOf(double number) => number.ToString(CultureInfo.InvariantCulture);
}

/// <summary>The features and classes of a reservoir, which every event of its model is read against.</summary>
internal sealed class Schema
{
    private const double UnusualMissingShare = 0.2;

    private readonly FeatureColumn[] columns;
    private readonly int[] starts;

    public Schema(FeatureColumn[] columns, IReadOnlyList<string> classes)
    {
        this.columns = columns;
        Columns = new NameIndex([.. columns.Select(column => column.Name)]);
        Classes = new NameIndex(classes);
        FeatureNames = [.. columns.SelectMany(column => column.EncodedNames)];
        starts = new int[columns.Length + 1];
        for (int at = 0; at < columns.Length; at++)
        {
            starts[at + 1] = starts[at] + (columns[at].Categories?.Count ?? 1);
        }

        byte[] names = Encoding.UTF8.GetBytes($"{string.Join('\0', FeatureNames)}\0\0{string.Join('\0', classes)}");
        Fingerprint = Convert.ToHexStringLower(SHA256.HashData(names), 0, 8);
    }

    public NameIndex Columns { get; }

    /// <summary>What the reservoir shows of each of <see cref="Columns"/>.</summary>
    public IReadOnlyList<FeatureColumn> Features => columns;

    public NameIndex Classes { get; }

    /// <summary>The features after one-hot encoding.</summary>
    public string[] FeatureNames { get; }

    /// <summary>
    /// Equal for two schemas whose events can share a window. Checkpoints store it, so it must never be worked out otherwise.
    /// </summary>
    public string Fingerprint { get; }

    /// <summary>Features that are all missing until they are set.</summary>
    public float[] NewFeatures()
    {
        float[] features = GC.AllocateUninitializedArray<float>(FeatureNames.Length);
        Array.Fill(features, float.NaN);
        return features;
    }

    public void Set(float[] features, int column, double number)
    {
        if (columns[column].Categories is { } categories)
        {
            SetCategory(features, column, categories.Find(FeatureColumn.CategoryOf(number)));
        }
        else
        {
            features[starts[column]] = (float)Math.Clamp(number, float.MinValue, float.MaxValue);
        }
    }

    public void Set(float[] features, int column, ReadOnlySpan<char> text, DecimalMark mark)
    {
        if (Numbers.TryParse(text, mark, out double number))
        {
            Set(features, column, number);
        }
        else if (columns[column].Categories?.Find(text.Trim()) is not { } category)
        {
            features[starts[column]] = Numbers.IsMissing(text) ? float.NaN
                : throw Numbers.NotANumber(text).At($"feature {Quoting.Quote(columns[column].Name)}");
        }
        else if (category != NameIndex.None || !Numbers.IsMissing(text))
        {
            // "NA" is a region if the reservoir has it, and missing if not.
            SetCategory(features, column, category);
        }
    }

    /// <summary>The value of a text feature, as the reservoir spells it. Null if it is missing or unseen.</summary>
    public string? CategoryOf(ReadOnlySpan<float> features, int column)
    {
        int category = features[starts[column]..starts[column + 1]].IndexOf(1);
        return category < 0 ? null : columns[column].Categories?.Names[category];
    }

    /// <summary>Whether a text feature was given a value that the reservoir does not have.</summary>
    public bool IsUnseen(ReadOnlySpan<float> features, int column) =>
        columns[column].Categories is not null && features[starts[column]..starts[column + 1]].IndexOfAnyExcept(0) < 0;

    public bool IsMissing(ReadOnlySpan<float> features, int column) => float.IsNaN(features[starts[column]]);

    /// <summary>Where a column's values start among <see cref="FeatureNames"/>.</summary>
    public int StartOf(int column) => starts[column];

    /// <summary>Counts the missing features, and refuses an event that lacks over half.</summary>
    public int CheckMissing(float[] features)
    {
        int missing = 0, first = 0;
        for (int column = columns.Length - 1; column >= 0; column--)
        {
            (missing, first) = float.IsNaN(features[starts[column]]) ? (missing + 1, column) : (missing, first);
        }

        return 2 * missing <= columns.Length ? missing : throw new InputException(
            $"{missing} of the {columns.Length} features are missing, such as {Quoting.Quote(columns[first].Name)}. "
            + "Give at least half, under the reservoir's column names.");
    }

    /// <summary>The columns that these events lack far more often than the reservoir does, as after a rename upstream.</summary>
    public string[] OftenMissing(IReadOnlyList<ReadOnlyMemory<float>> incomplete, int events) =>
    [
        .. columns
            .Where((column, at) => incomplete.Count(features => float.IsNaN(features.Span[starts[at]]))
                > (column.MissingShare + UnusualMissingShare) * events)
            .Select(column => column.Name),
    ];

    public int ClassOf(ReadOnlySpan<char> name) => Classes.Find(name.Trim()) is not NameIndex.None and var label ? label
        : throw new InputException(
            $"{Quoting.Quote(name)} is not a class of the reservoir. {Spelling.Suggest(name.ToString(), Classes.Names)}");

    private void SetCategory(float[] features, int column, int category)
    {
        features.AsSpan(starts[column]..starts[column + 1]).Clear();
        if (category != NameIndex.None)
        {
            features[starts[column] + category] = 1;
        }
    }
}
