using System.Text;
using nietras.SeparatedValues;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Tables;

internal sealed class CsvTable : Table
{
    private const int MostLinesInARow = 1_000;

    private readonly CsvLayout layout;
    private readonly SepReader reader;
    private readonly int named;
    private string[]? quoted;
    private (int First, int Last) lines;

    public CsvTable(LineReader text, ColumnSettings settings)
    {
        List<string> sample = text.ReadSample();
        layout = CsvLayout.Of(sample, settings);
        named = Array.FindLastIndex(layout.Columns, name => name.Length > 0) + 1;
        lines = (layout.HeaderLine + 1, layout.HeaderLine + 1);
        text.PutBack(sample.Skip(layout.HeaderLine + 1));
        try
        {
            // Sep takes a quote anywhere for an opening one, so an inch mark would swallow the rows after it.
            reader = Sep.New(layout.Separator)
                .Reader(options => options with { HasHeader = false, DisableColCountCheck = true, DisableQuotesParsing = true })
                .From(text);
        }
        catch (NotSupportedException)
        {
            throw LineReader.TooLong($"line {lines.Last + 1}");
        }
    }

    public override IReadOnlyList<string> Columns => layout.Columns[..named];

    public override string Place => lines.Last > lines.First ? $"lines {lines.First} to {lines.Last}" : $"line {lines.First}";

    public override DecimalMark Mark => layout.Mark;

    public override ReadOnlySpan<char> this[int column] => quoted is null ? reader.Current[column].Span.Trim() : quoted[column];

    public override void ReadPlainNumbers(ReadOnlySpan<int> columns, Span<double> numbers)
    {
        SepReader.Row row = reader.Current;
        bool plain = quoted is null && Mark == DecimalMark.Point;
        for (int at = 0; at < columns.Length; at++)
        {
            numbers[at] = plain && Numbers.TryParsePlain(row[columns[at]].Span, out double number) ? number : double.NaN;
        }
    }

    public override bool MoveNext()
    {
        while (TryAdvance())
        {
            lines.First = lines.Last;
            quoted = reader.Current.Span.Contains('"') ? ReadQuoted() : null;
            int cells = quoted?.Length ?? reader.Current.ColCount, filled = cells;
            while (filled > 0 && this[filled - 1].IsEmpty)
            {
                filled--;
            }

            if (filled > 1 || (filled == 1 && !this[0].StartsWith("```")))
            {
                Fault = cells >= named && filled <= layout.Columns.Length ? null
                    : $"The header has {named} cells and the row has {(cells < named ? cells : filled)}. " + (lines.Last > lines.First
                        ? "Close the quote that opens on its first line."
                        : "Give one cell for each column, and quote any cell that holds the separator.");
                return true;
            }
        }

        return false;
    }

    public override void Dispose() => reader.Dispose();

    private string[] ReadQuoted()
    {
        var row = new StringBuilder().Append(reader.Current.Span);
        (string[] cells, bool isOpen) = QuotedCells.Split(row.ToString(), layout.Separator);
        while (isOpen && TryAdvance())
        {
            if (row.Append('\n').Append(reader.Current.Span).Length > LineReader.LongestLine || lines.Last - lines.First > MostLinesInARow)
            {
                throw new InputException($"A quote opens and does not close within {MostLinesInARow:N0} lines. Close it.")
                    .At($"line {lines.First}");
            }

            (cells, isOpen) = reader.Current.Span.Contains('"') ? QuotedCells.Split(row.ToString(), layout.Separator) : (cells, isOpen);
        }

        return isOpen ? throw new InputException("A quote opens and never closes. Close it.").At($"line {lines.First}") : cells;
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
            throw LineReader.TooLong($"line {lines.Last + 1}");
        }

        lines.Last++;
        return true;
    }
}
