using System.Globalization;
using StreamCal.Core;
using StreamCal.Formats.Tables;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Reservoirs;

/// <summary>Watches the labels go by, and settles the classes and their order.</summary>
internal sealed class ClassSurvey
{
    private readonly ColumnRoles roles;
    private readonly ColumnSettings settings;
    private readonly NameIndex? stated;
    private readonly bool headerIsRestyled;
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> labels =
        new HashSet<string>().GetAlternateLookup<ReadOnlySpan<char>>();

    public ClassSurvey(ColumnRoles roles, IReadOnlyList<string> header, ColumnSettings settings)
    {
        (this.roles, this.settings) = (roles, settings);
        bool named = roles is { Probabilities.Length: > 1, ProbabilitiesAreListed: false };
        IReadOnlyList<string> given = named ? [.. roles.Probabilities.Select(column => column.Name)] : settings.Classes;
        stated = given.Count > 0 ? new NameIndex(given) : null;
        headerIsRestyled = named
            && !header[roles.Probabilities[0].Index].Trim().StartsWith(settings.ProbabilityPrefix, StringComparison.Ordinal);
        if (named && settings.Classes.Count > 0
            && !settings.Classes.Select(name => stated!.Find(name)).SequenceEqual(Enumerable.Range(0, stated!.Count)))
        {
            throw new InputException(
                $"'classes' is {Quoting.List(settings.Classes)}, and the probability columns are {Quoting.List(stated!.Names)}. "
                    + "Drop 'classes'.");
        }
    }

    public string See(ReadOnlySpan<char> label)
    {
        if (labels.TryGetValue(label, out string? known))
        {
            return known;
        }

        string column = $"column {Quoting.Quote(settings.Label)}", name = label.ToString();
        if (stated?.Find(label) is null or NameIndex.None && (label.IsEmpty || label is "NaN" or "nan" or "null"))
        {
            throw new InputException("The label is missing. Fill it in, or drop the row.").At(column);
        }

        if (stated?.Find(label) == NameIndex.None)
        {
            throw new InputException($"{Quoting.Quote(label)} is none of the classes. {Spelling.Suggest(name, stated.Names)} "
                + "Each label needs its column of probabilities.").At(column);
        }

        labels.Set.Add(name);
        return labels.Set.Count <= 2 * Limits.Classes ? name
            : throw new InputException($"The labels are past the limit of {Limits.Classes} classes. Check 'label-column'.").At(column);
    }

    public IReadOnlyList<string> Conclude()
    {
        IReadOnlyList<string> classes = stated?.Names ?? SortedLabels();
        if (headerIsRestyled)
        {
            // A header such as P_SOIL has lost the classes' own spelling, and the labels still have it.
            return [.. classes.Select((name, at) => labels.Set.FirstOrDefault(label => stated!.Find(label) == at) ?? name)];
        }

        if (roles is { Probabilities: [var only], ProbabilitiesAreListed: false })
        {
            var index = new NameIndex([only.Name]);
            string[] others = [.. classes.Where(name => index.Find(name) == NameIndex.None)];
            return others is [var other] ? [other, only.Name] : throw new InputException(
                $"Only {Quoting.Quote(only.Name)} has probabilities, and the labels are {Quoting.List(classes)}. "
                + "Add a column for each class; or if that one is a feature, rename it or set 'probability-prefix'.");
        }

        return roles.Probabilities.Length == 0 || Math.Max(roles.Probabilities.Length, 2) == classes.Count
            ? classes
            : throw new InputException($"Each row has {roles.Probabilities.Length} probabilities, and the classes are "
                + $"{Quoting.List(classes)}. Name them all in 'classes'.");
    }

    /// <summary>As scikit-learn sorts them: by value if all are numbers, else by code point.</summary>
    private string[] SortedLabels()
    {
        static decimal? Value(string label) =>
            decimal.TryParse(label, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value) ? value : null;

        // 1 and 1.0 are one class, and 01 is another.
        static string Shortest(string label) => label.Contains('.') ? NameIndex.Loose(label) : label;

        return labels.Set.All(label => Value(label) is not null)
            ? [.. labels.Set.Select(Shortest).Distinct().OrderBy(Value).ThenBy(label => label, StringComparer.Ordinal)]
            : [.. labels.Set.Order(StringComparer.Ordinal)];
    }
}
