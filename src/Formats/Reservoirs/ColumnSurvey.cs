using StreamCal.Formats.Events;
using StreamCal.Formats.Tables;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Reservoirs;

/// <summary>Watches one feature column go by, to tell whether it holds numbers, text, or numbers with a typo.</summary>
internal sealed class ColumnSurvey(string name, bool isText)
{
    private const int MostCategories = 1_000;

    // Codes such as 2, 3, 4 and "5more" take few values. With more than this, the numbers are measurements.
    private const int MostNumericCodes = 20;

    private long seen, numbers, words;
    private InputException? firstWord;

    /// <summary>Reads a cell: a number, else NaN and the text if there is any.</summary>
    public string? See(Table table, int column, out double number)
    {
        seen++;
        ReadOnlySpan<char> cell = table[column];
        if (Numbers.TryParse(cell, table.Mark, out number))
        {
            numbers++;
            return null;
        }

        number = double.NaN;
        if (!Numbers.IsMissing(cell))
        {
            words++;
            firstWord ??= Numbers.NotANumber(cell).At($"{table.Place}, column {Quoting.Quote(name)}");
        }

        return cell.IsEmpty ? null : cell.ToString();
    }

    /// <summary>Takes the cells of the rows in use, with null for an empty one.</summary>
    public FeatureColumn Conclude(IEnumerable<string?> cells)
    {
        double missingShare = 1 - ((double)(numbers + words) / seen);
        if (words == 0 && !isText)
        {
            return new FeatureColumn(name) { MissingShare = missingShare };
        }

        string[] given = [.. cells.OfType<string>().Where(cell => !Numbers.IsMissing(cell) || cell is "NA" or "None")];
        string[] categories = [.. given.Distinct().Order(StringComparer.Ordinal)];
        bool fewWords = words == 1 || words <= numbers / 10;
        if (!isText && numbers > 0
            && (fewWords || categories.Count(each => Numbers.TryParse(each, DecimalMark.Point, out _)) > MostNumericCodes))
        {
            throw new InputException($"{firstWord!.Message} If the column holds categories, list it in 'text-column'.");
        }

        if (categories.Length > MostCategories || (!isText && categories.Length > Math.Max(MostNumericCodes, given.Length / 2)))
        {
            throw new InputException(
                $"The text column {Quoting.Quote(name)} has {categories.Length} values in {given.Length} rows, such as "
                + $"{Quoting.Quote(given[0])}, so it looks like an id or free text. List it in 'ignore'.");
        }

        return new FeatureColumn(name, categories.Length > 0 ? new NameIndex(categories) : null) { MissingShare = missingShare };
    }
}
