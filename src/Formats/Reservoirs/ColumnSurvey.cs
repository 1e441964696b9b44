using StreamCal.Core;
using StreamCal.Formats.Events;
using StreamCal.Formats.Tables;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Reservoirs;

/// <summary>Watches one feature go by, to tell whether it holds numbers, text, or numbers with a typo.</summary>
/// <param name="name">The feature's name.</param>
/// <param name="slot">Where <see cref="FeatureValues"/> keep it.</param>
/// <param name="source">The file's column that it is, or is a part of.</param>
/// <param name="isText">Whether a setting says that it is text, whatever it holds.</param>
internal sealed class ColumnSurvey(string name, int slot, int source, bool isText)
{
    // With more values than the first, only as many as the second are categories. Each is a feature, and most are too rare to tell.
    private const int MaxCategories = 1_000, CommonCategories = 100;

    // Codes such as 2, 3, 4 and "5more" take few values. With more than this, the numbers are measurements.
    private const int MaxNumericCodes = 20;

    private const double DistinctShareOfIds = 0.9;

    private long numbers;
    private long words;
    private InputException? firstWord;
    private InputException? firstTypo;

    public string Name => name;

    public int Slot => slot;

    public int Source => source;

    /// <summary>The position of the first row that names it.</summary>
    public long FirstRow { get; init; }

    /// <summary>How many rows it was shown, if not all of the file's.</summary>
    public int? RowsWatched { get; set; }

    /// <summary>The decimal mark that its text was judged by.</summary>
    public DecimalMark Mark { get; private set; }

    public bool IsEmpty => numbers + words == 0;

    public bool IsNumeric => words == 0 && !isText;

    public void See(FeatureValues row, double number)
    {
        numbers++;
        row.Set(slot, number);
    }

    /// <summary><paramref name="table"/> is only to say where the cell is.</summary>
    public void See(FeatureValues row, ReadOnlySpan<char> cell, DecimalMark mark, Table? table)
    {
        if (Numbers.TryParse(cell, mark, out double number))
        {
            See(row, number);
            return;
        }

        if (!Numbers.IsMissing(cell))
        {
            words++;
            Mark = mark;
            firstWord ??= NotANumber(cell, table);
            firstTypo ??= Numbers.TryParseAmount(cell, mark, out _) ? null : NotANumber(cell, table);
        }

        if (!cell.IsEmpty)
        {
            row.Set(slot, cell.ToString());
        }
    }

    /// <summary>Whether it holds the text of vectors or maps, too many to be categories.</summary>
    public bool IsPacked(FeatureValues[] rows)
    {
        if (isText || words == 0 || numbers > 0 || !LooksPacked(rows))
        {
            return false;
        }

        Dictionary<string, int> counts = CountValues(rows);
        return AreTooMany(counts.Count, counts.Values.Sum());
    }

    /// <param name="rows">The rows in use.</param>
    /// <param name="allRows">How many rows it has watched.</param>
    /// <param name="keepsCommonOnly">Whether there is no room for all of its values.</param>
    /// <param name="warn">Told where the column could as well be read another way.</param>
    public FeatureColumn Conclude(FeatureValues[] rows, long allRows, bool keepsCommonOnly, Action<string> warn)
    {
        var numeric = new FeatureColumn(name) { MissingShare = 1 - ((double)(numbers + words) / allRows) };
        if (IsNumeric)
        {
            return numeric;
        }

        Dictionary<string, int> counts = CountValues(rows);
        int given = counts.Values.Sum();
        bool looksNumeric = !isText && numbers > 0 && (words == 1 || words <= numbers / 10
            || counts.Keys.Count(value => Numbers.TryParse(value, DecimalMark.Point, out _)) > MaxNumericCodes);
        bool hasTooMany = AreTooMany(counts.Count, given);
        bool holdsAmounts = !isText && firstTypo is null;
        if (holdsAmounts && (looksNumeric || hasTooMany))
        {
            return numeric;
        }

        if (looksNumeric || (hasTooMany && !isText && HoldsMostlyAmounts(counts)))
        {
            throw new InputException($"{firstTypo!.Message} If the column holds categories, list it in 'text-column'.");
        }

        if (hasTooMany && !isText && counts.Count > DistinctShareOfIds * given)
        {
            throw new InputException($"The text column {Wording.Quote(name)} has {counts.Count} values in {given} rows, such as "
                + $"{Wording.Quote(counts.Keys.First())}, so it looks like an id or free text. List it in 'ignore'.");
        }

        if (counts.Count > MaxNumericCodes && !isText && (holdsAmounts || LooksPacked(rows)))
        {
            warn($"The column {Wording.Quote(name)} holds values such as {Wording.Quote(counts.Keys.First())}, which repeat and so "
                + "are read as categories. If they are measurements, export them as plain numbers. If not, list it in 'text-column'.");
        }

        if (!isText && counts.Keys.GroupBy(value => NameIndex.Loose(value)).FirstOrDefault(alike => alike.Count() > 1) is { } spellings)
        {
            warn($"The column {Wording.Quote(name)} has the values {Wording.List([.. spellings])}, and each is a category of its own. "
                + "If they mean the same, spell them alike. If not, list it in 'text-column'.");
        }

        return WithCategories(numeric, counts, rows.Length, hasTooMany || (keepsCommonOnly && counts.Count > CommonCategories));
    }

    private static FeatureColumn WithCategories(FeatureColumn column, Dictionary<string, int> counts, int rows, bool keepsCommonOnly)
    {
        KeyValuePair<string, int>[] kept = !keepsCommonOnly ? [.. counts]
            : [.. counts.OrderByDescending(value => value.Value).ThenBy(value => value.Key, StringComparer.Ordinal).Take(CommonCategories)];

        // A row whose value no other row has is one that would have been unseen, had it come later.
        int unseen = counts.Values.Sum() - kept.Where(value => value.Value > 1).Sum(value => value.Value);
        return column with
        {
            Categories = kept.Length > 0 ? new NameIndex([.. kept.Select(value => value.Key).Order(StringComparer.Ordinal)]) : null,
            UnseenShare = (double)unseen / rows,
            HasOtherValues = kept.Length < counts.Count,
        };
    }

    private bool AreTooMany(int values, int rows) => values > MaxCategories || (!isText && values > Math.Max(MaxNumericCodes, rows / 2));

    private bool HoldsMostlyAmounts(Dictionary<string, int> counts) =>
        2 * counts.Keys.Count(value => Numbers.TryParseAmount(value, Mark, out _) || Numbers.CouldHaveEitherMark(value)) > counts.Count;

    /// <summary>Goes by the first values. A later one that is no list is then an error of its own.</summary>
    private bool LooksPacked(FeatureValues[] rows)
    {
        const int ValuesToTry = 10;
        string[] first = [.. rows.Select(row => row.Text(slot)).OfType<string>().Where(text => !Numbers.IsMissing(text)).Take(ValuesToTry)];
        return 2 * first.Count(text => PackedText.HoldsNumbers(text) || PackedText.IsShortened(text)) > first.Length;
    }

    private Dictionary<string, int> CountValues(FeatureValues[] rows)
    {
        Dictionary<string, int> counts = [];
        foreach (FeatureValues row in rows)
        {
            // "NA" is a region, and "None" a kind of insurance.
            if (row.Category(slot) is { } value && (!Numbers.IsMissing(value) || value is "NA" or "None"))
            {
                counts[value] = counts.GetValueOrDefault(value) + 1;
            }
        }

        return counts;
    }

    private InputException NotANumber(ReadOnlySpan<char> cell, Table? table) =>
        Numbers.NotANumber(cell).At($"{(table is null ? "" : $"{table.Place}, ")}column {Wording.Quote(name)}");
}
