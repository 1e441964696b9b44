using nietras.SeparatedValues;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Tables;

internal sealed class CsvTable : Table
{
    private const int MaxLinesInRow = 1_000;

    private readonly CsvLayout layout;
    private readonly List<string> firstRows;
    private readonly string[] columns;
    private readonly SepReader reader;
    private readonly QuotedCells quoted;
    private bool isQuoted;
    private long firstLine;
    private long lastLine;

    public CsvTable(LineReader text, ColumnSettings settings)
    {
        List<string> sample = text.ReadSample();
        layout = CsvLayout.Of(sample, settings);
        columns = layout.Columns[..(Array.FindLastIndex(layout.Columns, name => name.Length > 0) + 1)];
        quoted = new QuotedCells(layout.Separator);
        firstLine = layout.HeaderLine + 1;
        lastLine = firstLine;
        firstRows = sample[(layout.HeaderLine + 1)..];
        text.PutBack(firstRows);
        try
        {
            // Sep takes a quote anywhere for an opening one, so an inch mark would swallow the rows after it.
            reader = Sep.New(layout.Separator)
                .Reader(options => options with { HasHeader = false, DisableColCountCheck = true, DisableQuotesParsing = true })
                .From(text);
        }
        catch (NotSupportedException)
        {
            throw LineReader.TooLong($"line {lastLine + 1}");
        }
    }

    public override IReadOnlyList<string> Columns => columns;

    public override string Place => lastLine > firstLine ? $"lines {firstLine} to {lastLine}" : $"line {firstLine}";

    public override DecimalMark Mark => layout.Mark;

    public override bool CanNest => false;

    public override ReadOnlySpan<char> this[int column] => isQuoted ? quoted[column] : reader.Current[column].Span.Trim();

    public override void ReadPlainNumbers(ReadOnlySpan<int> columns, Span<double> numbers)
    {
        if (isQuoted || Mark != DecimalMark.Point)
        {
            base.ReadPlainNumbers(columns, numbers);
            return;
        }

        SepReader.Row row = reader.Current;
        for (int at = 0; at < columns.Length; at++)
        {
            numbers[at] = PlainNumber.TryParse(row[columns[at]].Span, out double number) ? number : double.NaN;
        }
    }

    public override double ReadPlainNumber(int column)
    {
        ReadOnlySpan<char> cell = this[column];
        if (Mark == DecimalMark.Point)
        {
            return PlainNumber.TryParse(cell, out double number) ? number : double.NaN;
        }

        const int MaxLength = 32;
        if (cell.Length > MaxLength || cell.Contains('.'))
        {
            return double.NaN;
        }

        Span<char> withPoint = stackalloc char[cell.Length];
        cell.Replace(withPoint, ',', '.');
        return PlainNumber.TryParse(withPoint, out double value) ? value : double.NaN;
    }

    public override void Preview(Action visit)
    {
        isQuoted = true;
        for (int at = 0; at < firstRows.Count; at++)
        {
            if (at > 0 && quoted.IsOpen)
            {
                quoted.Continue(firstRows[at]);
            }
            else
            {
                quoted.Start(firstRows[at]);
            }

            if (!quoted.IsOpen && quoted.Count >= columns.Length)
            {
                visit();
            }
        }
    }

    public override bool MoveNext()
    {
        while (TryAdvance())
        {
            firstLine = lastLine;
            isQuoted = reader.Current.Span.Contains('"');
            int cells = isQuoted ? ReadQuoted() : reader.Current.ColCount;
            int filled = cells;
            while (filled > 0 && this[filled - 1].IsEmpty)
            {
                filled--;
            }

            bool isCodeFence = filled == 1 && this[0].StartsWith("```");
            if (filled > 0 && !isCodeFence)
            {
                Fault = cells < columns.Length ? WrongLength(cells) : filled > layout.Columns.Length ? WrongLength(filled) : null;
                return true;
            }
        }

        return false;
    }

    public override void Dispose() => reader.Dispose();

    private string WrongLength(int cells) => $"The header has {columns.Length} cells and the row has {cells}. " + (lastLine > firstLine
        ? "Close the quote that opens on its first line."
        : "Give one cell for each column, and quote any cell that holds the separator.");

    /// <summary>Reads a row that has quotes, to its last line, and gives its number of cells.</summary>
    private int ReadQuoted()
    {
        quoted.Start(reader.Current.Span);
        while (quoted.IsOpen)
        {
            if (!TryAdvance())
            {
                throw new InputException("A quote opens and never closes. Close it.").At($"line {firstLine}");
            }

            quoted.Continue(reader.Current.Span);
            if (quoted.Length > LineReader.MaxLineLength || lastLine - firstLine > MaxLinesInRow)
            {
                throw new InputException($"A quote opens and does not close within {MaxLinesInRow:N0} lines. Close it.")
                    .At($"line {firstLine}");
            }
        }

        return quoted.Count;
    }

    private bool TryAdvance()
    {
        try
        {
            if (!reader.MoveNext())
            {
                return false;
            }
        }
        catch (NotSupportedException)
        {
            throw LineReader.TooLong($"line {lastLine + 1}");
        }

        lastLine++;
        return true;
    }
}
