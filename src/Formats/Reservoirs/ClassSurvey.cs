using System.Globalization;
using StreamCal.Core;
using StreamCal.Formats.Events;
using StreamCal.Formats.Tables;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Reservoirs;

/// <summary>Watches the labels, and the names in packed probabilities, go by. It settles the classes and their order.</summary>
internal sealed class ClassSurvey
{
    private readonly ColumnRoles roles;
    private readonly ColumnSettings settings;
    private readonly NameIndex? stated;
    private readonly bool headerIsRestyled;
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> labels =
        new HashSet<string>().GetAlternateLookup<ReadOnlySpan<char>>();
    private readonly OrderedDictionary<string, long> rowsOfName = [];
    private long namedRows;
    private bool namesAreRanked;
    private int? listLength;

    public ClassSurvey(ColumnRoles roles, IReadOnlyList<string> header, ColumnSettings settings)
    {
        this.roles = roles;
        this.settings = settings;
        bool isNamed = roles is { Probabilities.Length: > 1, ProbabilitiesAreListed: false };
        IReadOnlyList<string> given = isNamed ? [.. roles.Probabilities.Select(column => column.Name)] : settings.Classes;
        stated = given.Count > 0 ? new NameIndex(given) : null;
        listLength = roles.ProbabilitiesAreListed ? roles.Probabilities.Length : null;
        headerIsRestyled = isNamed
            && !header[roles.Probabilities[0].Index].Trim().StartsWith(settings.ProbabilityPrefix, StringComparison.Ordinal);
        if (isNamed && settings.Classes.Count > 0
            && !settings.Classes.Select(name => stated!.Find(name)).SequenceEqual(Enumerable.Range(0, stated!.Count)))
        {
            throw new InputException(
                $"'classes' is {Wording.List(settings.Classes)}, and the probability columns are {Wording.List(stated!.Names)}. "
                    + "Drop 'classes'.");
        }
    }

    public string See(ReadOnlySpan<char> label)
    {
        if (labels.TryGetValue(label, out string? known))
        {
            return known;
        }

        string column = $"column {Wording.Quote(settings.Label)}";
        string name = label.ToString();
        bool isStated = stated?.Contains(label) == true;
        if (!isStated && label is ("" or "NaN" or "nan" or "null"))
        {
            throw new InputException("The label is missing. Fill it in, or drop the row.").At(column);
        }

        if (!isStated && stated is not null)
        {
            throw NoneOf(name, stated.Names).At(column);
        }

        labels.Set.Add(name);
        return labels.Set.Count <= 2 * Limits.Classes ? name
            : throw new InputException($"The labels are past the limit of {Limits.Classes} classes. Check 'label-column'.").At(column);
    }

    /// <summary>Takes note of the probabilities of a row that has them all in one column.</summary>
    public void See(GivenProbabilities given)
    {
        if (given.Names is null)
        {
            listLength = Math.Max(listLength ?? 0, given.Values.Length);
            return;
        }

        namedRows++;
        namesAreRanked |= given.IsRanked;
        foreach (string name in given.Names.Where((_, at) => !double.IsNaN(given.Values[at])))
        {
            rowsOfName[name.Trim()] = rowsOfName.GetValueOrDefault(name.Trim()) + 1;
        }

        if (rowsOfName.Count > 2 * Limits.Classes)
        {
            throw new InputException($"The probabilities name more than the limit of {Limits.Classes} classes. Merge rare classes.");
        }
    }

    public IReadOnlyList<string> Conclude()
    {
        IReadOnlyList<string> classes = stated?.Names ?? Sorted(labels.Set);
        if (headerIsRestyled)
        {
            // A header such as P_SOIL has lost the classes' own spelling, and the labels still have it.
            return [.. classes.Select((name, at) => labels.Set.FirstOrDefault(label => stated!.Find(label) == at) ?? name)];
        }

        if (roles is { Probabilities: [var only], ProbabilitiesAreListed: false })
        {
            return WithSecond(only.Name, classes);
        }

        classes = namedRows > 0 ? FromNames(classes) : classes;
        return listLength is not { } length || Math.Max(length, 2) == classes.Count ? classes : throw new InputException(
            $"Each row has {length} probabilities, and the classes are {Wording.List(classes)}. Name them all in 'classes'.");
    }

    private static InputException NoneOf(string label, IReadOnlyList<string> classes) => new(
        $"{Wording.Quote(label)} is none of the classes. {Spelling.Suggest(label, classes)} Each label needs its column of probabilities.");

    private static string[] WithSecond(string second, IReadOnlyList<string> classes)
    {
        var index = new NameIndex([second]);
        return classes.Where(name => !index.Contains(name)).ToArray() is [var first] ? [first, second] : throw new InputException(
            $"Only {Wording.Quote(second)} has probabilities, and the labels are {Wording.List(classes)}. "
            + "Add a column for each class; or if that one is a feature, rename it or set 'probability-prefix'.");
    }

    /// <summary>As scikit-learn sorts them: by value if all are numbers, else by code point.</summary>
    private static string[] Sorted(IReadOnlyCollection<string> names)
    {
        static decimal? Value(string label) =>
            decimal.TryParse(label, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value) ? value : null;

        // 1 and 1.0 are one class, and 01 is another.
        static string Shortest(string label) => label.Contains('.') ? NameIndex.Loose(label) : label;

        return names.All(label => Value(label) is not null)
            ? [.. names.Select(Shortest).Distinct().OrderBy(Value).ThenBy(label => label, StringComparer.Ordinal)]
            : [.. names.Order(StringComparer.Ordinal)];
    }

    /// <summary>The classes that packed probabilities name. <paramref name="known"/> are the stated ones, or else the labels.</summary>
    private IReadOnlyList<string> FromNames(IReadOnlyList<string> known)
    {
        var index = new NameIndex(known);
        bool areAffixed = !rowsOfName.Keys.Any(name => index.Contains(name))
            && rowsOfName.Keys.Any(name => ClassNames.Find(name, index) != NameIndex.None);
        string[] names = areAffixed ? [.. rowsOfName.Keys.Select(ClassNames.WithoutAffix).OfType<string>()] : [.. rowsOfName.Keys];
        bool areInEveryRow = rowsOfName.Values.All(rows => rows == namedRows);
        if (areInEveryRow && !namesAreRanked && names is [var only])
        {
            return WithSecond(only, known);
        }

        var named = new NameIndex(names);
        string[] unnamed = [.. known.Where(label => !named.Contains(label))];
        if (stated is not null)
        {
            // The names' own spelling is kept where they are the stated classes in their order.
            return known.Select(label => named.Find(label)).SequenceEqual(Enumerable.Range(0, names.Length)) ? names : known;
        }

        if (unnamed.Length > 0 && (areInEveryRow || unnamed.Length == known.Count))
        {
            throw NoneOf(unnamed[0], names).At($"column {Wording.Quote(settings.Label)}");
        }

        // The likeliest few come in no order of their own, and a rare class may never be among them.
        return areInEveryRow && !namesAreRanked ? names : Sorted([.. names, .. unnamed]);
    }
}
