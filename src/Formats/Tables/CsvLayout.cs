using StreamCal.Formats.Values;

namespace StreamCal.Formats.Tables;

/// <summary>How a CSV file is written, as told by its first lines.</summary>
internal sealed record CsvLayout(int HeaderLine, char Separator, string[] Columns)
{
    private const string Separators = ",;\t|";

    public DecimalMark Mark { get; private init; }

    public static CsvLayout Of(List<string> lines, ColumnSettings settings)
    {
        CsvLayout layout = FindHeader(lines, settings) ?? throw new InputException("The file is empty. It needs a header and rows.");
        return layout with { Mark = settings.DecimalMark ?? layout.MarkOf(lines[(layout.HeaderLine + 1)..]) };
    }

    /// <summary>The header is the line that names the most label and probability columns. So a title above it does no harm.</summary>
    private static CsvLayout? FindHeader(List<string> lines, ColumnSettings settings)
    {
        bool isStated = lines is [{ Length: > 4 } first, ..] && first.StartsWith("sep=", StringComparison.OrdinalIgnoreCase)
            && Separators.Contains(first[4]);
        string separators = isStated ? lines[0][4..5] : Separators;
        CsvLayout? best = null;
        long bestLikeness = long.MinValue;
        for (int at = isStated ? 1 : 0; at < lines.Count; at++)
        {
            bool isAllNumbers = !lines[at].AsSpan().ContainsAnyExceptInRange('\t', '?');
            if (isAllNumbers && best is not null && bestLikeness >= 0)
            {
                continue;
            }

            foreach (char separator in separators.Where(each => each == separators[0] || lines[at].Contains(each)))
            {
                var layout = new CsvLayout(at, separator, QuotedCells.Split(lines[at], separator));
                if (layout.Likeness(settings) is { } likeness && likeness > bestLikeness)
                {
                    best = layout;
                    bestLikeness = likeness;
                }
            }
        }

        return best;
    }

    // Where no line names a known column, the first with several cells stands, so that the error can list them.
    private long? Likeness(ColumnSettings settings)
    {
        if (Array.TrueForAll(Columns, name => name.Length == 0))
        {
            return null;
        }

        int known = settings.CountKnown(Columns);
        if (Columns is [var only])
        {
            // It could be a title, or a whole header that has another separator.
            return known > 0 && only.AsSpan().IndexOfAny(Separators + ' ') < 0 ? 1 : -1;
        }

        return known == 0 ? 0 : ((long)known << 32) + new HashSet<string>(Columns).Count;
    }

    private DecimalMark MarkOf(List<string> rows)
    {
        DecimalMark usual = Separator == ';' ? DecimalMark.Comma : DecimalMark.Point;
        char signOfComma = Separator == ',' ? '"' : ',';
        if (usual == DecimalMark.Point && !rows.Exists(row => row.Contains(signOfComma)))
        {
            return usual;
        }

        return Numbers.MarkOf(rows.SelectMany(row => QuotedCells.Split(row, Separator))) ?? usual;
    }
}
