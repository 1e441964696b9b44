using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using System.Text;
using StreamCal.Core;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Events;

/// <summary>The features and classes of a reservoir, which every event of its model is read against. Threads can share it.</summary>
internal sealed class Schema
{
    // The mathematics needs a feature, and one that is always 0 makes every row the neighbour of every other.
    private const string ConstantFeature = "(none)";

    // A feature that the reservoir lacks more often than this is one that events may go without.
    private const double MaxMissingShareOfRequired = 0.05;

    private readonly FeatureColumn[] columns;
    private readonly NameIndex?[] categories;
    private readonly int[] starts;
    private NestedColumns? nested;

    public Schema(FeatureColumn[] columns, IReadOnlyList<string> classes)
    {
        this.columns = columns;
        categories = Array.ConvertAll(columns, column => column.Categories);
        Columns = new NameIndex(Array.ConvertAll(columns, column => column.Name));
        Classes = new NameIndex(classes);
        FeatureNames = columns.Length == 0 ? [ConstantFeature] : [.. columns.SelectMany(column => column.EncodedNames)];
        starts = new int[columns.Length + 1];
        for (int at = 0; at < columns.Length; at++)
        {
            starts[at + 1] = starts[at] + (categories[at]?.Count ?? 1);
        }

        byte[] names = Encoding.UTF8.GetBytes($"{string.Join('\0', FeatureNames)}\0\0{string.Join('\0', classes)}");
        Fingerprint = Convert.ToHexStringLower(SHA256.HashData(names), 0, 8);
    }

    /// <summary>The features as users give them. There may be none.</summary>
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

    /// <summary>The columns that the setting 'ignore' names.</summary>
    public IReadOnlyList<string> Ignored { get; init; } = [];

    /// <summary>Where the reservoir could be read in two ways: which was taken, and how to get the other.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public NestedColumns Nested => nested ??= new NestedColumns(columns);

    /// <summary>Features that are all missing until they are set.</summary>
    public float[] NewFeatures()
    {
        float[] features = new float[FeatureNames.Length];
        features.AsSpan(0, starts[^1]).Fill(float.NaN);
        return features;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(float[] features, int column, double number)
    {
        if (categories[column] is null)
        {
            float single = (float)number;
            features[starts[column]] = float.IsInfinity(single) ? float.CopySign(float.MaxValue, single) : single;
        }
        else
        {
            SetCode(features, column, number);
        }
    }

    public void Set(float[] features, int column, ReadOnlySpan<char> text, DecimalMark mark)
    {
        if (!TrySet(features, column, text, mark))
        {
            throw Numbers.NotANumber(text).At($"feature {Wording.Quote(columns[column].Name)}");
        }
    }

    /// <summary>False if the feature is a number and the text is none.</summary>
    public bool TrySet(float[] features, int column, ReadOnlySpan<char> text, DecimalMark mark)
    {
        NameIndex? known = categories[column];
        if (Numbers.TryParse(text, mark, out double number) || (known is null && Numbers.TryParseAmount(text, mark, out number)))
        {
            Set(features, column, number);
            return true;
        }

        // "NA" is a region if the reservoir has it, and missing if not.
        int category = known?.Find(text.Trim()) ?? NameIndex.None;
        bool isMissing = category == NameIndex.None && Numbers.IsMissing(text);
        if (known is not null && !isMissing)
        {
            SetCategory(features, column, category);
        }

        return known is not null || isMissing;
    }

    /// <summary>The value of a text feature, as the reservoir spells it. Null if it is missing or unseen.</summary>
    public string? CategoryOf(ReadOnlySpan<float> features, int column)
    {
        int category = features[starts[column]..starts[column + 1]].IndexOf(1);
        return category < 0 ? null : categories[column]?.Names[category];
    }

    /// <summary>Whether a text feature was given a value that is none of its categories.</summary>
    public bool IsUnseen(ReadOnlySpan<float> features, int column) =>
        categories[column] is not null && features[starts[column]..starts[column + 1]].IndexOfAnyExcept(0) < 0;

    public bool IsMissing(ReadOnlySpan<float> features, int column) => float.IsNaN(features[starts[column]]);

    /// <summary>
    /// Counts the missing features. It refuses an event that lacks over half, unless the reservoir's rows lack those too.
    /// </summary>
    public int CheckMissing(float[] features)
    {
        int missing = 0;
        foreach (int start in starts.AsSpan(0, columns.Length))
        {
            missing += float.IsNaN(features[start]) ? 1 : 0;
        }

        if (2 * missing > columns.Length)
        {
            CheckRequired(features, missing);
        }

        return missing;
    }

    public int ClassOf(ReadOnlySpan<char> name) =>
        Classes.Find(name.Trim()) is not NameIndex.None and var label ? label : throw NotAClass(name);

    public InputException NotAClass(ReadOnlySpan<char> name) =>
        new($"{Wording.Quote(name)} is not a class of the reservoir. {Spelling.Suggest(name.ToString(), Classes.Names)}");

    private void CheckRequired(float[] features, int missing)
    {
        int[] required = [.. Enumerable.Range(0, columns.Length).Where(at => columns[at].MissingShare <= MaxMissingShareOfRequired)];
        int[] lacking = Array.FindAll(required, column => IsMissing(features, column));
        if (2 * lacking.Length > required.Length)
        {
            throw new InputException($"{missing} of the {columns.Length} features are missing, such as "
                + $"{Wording.Quote(columns[lacking[0]].Name)}. Give at least half, under the reservoir's column names.");
        }
    }

    private void SetCode(float[] features, int column, double code) =>
        SetCategory(features, column, categories[column]!.Find(FeatureColumn.CategoryOf(code)));

    private void SetCategory(float[] features, int column, int category)
    {
        features.AsSpan(starts[column]..starts[column + 1]).Clear();
        if (category != NameIndex.None)
        {
            features[starts[column] + category] = 1;
        }
    }
}
