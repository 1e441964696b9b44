using StreamCal.Formats.Values;

namespace StreamCal.Formats.Tables;

/// <summary>How a CSV file is written, as told by its first lines.</summary>
internal sealed record CsvLayout(int HeaderLine, char Separator, string[] Columns)
{
    private const string Separators = ",;\t|";

    public DecimalMark Mark { get; private init; }

    /// <summary>The header is the line that names the most label and probability columns. So a title above it does no harm.</summary>
    public static CsvLayout Of(List<string> lines, ColumnSettings settings)
    {
        string separators = lines is [['s' or 'S', 'e' or 'E', 'p' or 'P', '=', char stated, ..], ..] && Separators.Contains(stated)
            ? stated.ToString()
            : Separators;
        CsvLayout layout = lines
            .SelectMany((line, at) => separators.Where(line.Contains).DefaultIfEmpty(',')
                .Select(each => new CsvLayout(at, each, QuotedCells.Split(line, each).Cells)))
            .Where(each => each.Columns.Any(name => name.Length > 0))
            .MaxBy(each => each.Likeness(settings))
            ?? throw new InputException("The file is empty. It needs a header and rows.");
        DecimalMark? mark =
            Numbers.MarkOf(lines.Skip(layout.HeaderLine + 1).SelectMany(line => QuotedCells.Split(line, layout.Separator).Cells));
        return layout with { Mark = mark ?? (layout.Separator == ';' ? DecimalMark.Comma : DecimalMark.Point) };
    }

    // Where no line names a known column, the first with several cells stands, so that the error can list them.
    private (int Known, int Names) Likeness(ColumnSettings settings) =>
        Columns.Length < 2 ? (-1, 0) : settings.CountKnown(Columns) is > 0 and var known ? (known, Columns.Distinct().Count()) : (0, 0);
}
