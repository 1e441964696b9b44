using nietras.SeparatedValues;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Tables;

internal sealed class CsvTable : Table
{
    private readonly CsvLayout layout;
    private readonly SepReader reader;
    private readonly int named;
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
            reader = Sep.New(layout.Separator).Reader(options => options with { HasHeader = false, DisableColCountCheck = true }).From(text);
        }
        catch (NotSupportedException)
        {
            throw LineReader.TooLong($"line {lines.Last + 1}");
        }
    }

    public override IReadOnlyList<string> Columns => layout.Columns[..named];

    public override string Place => lines.Last > lines.First ? $"lines {lines.First} to {lines.Last}" : $"line {lines.First}";

    public override DecimalMark Mark => layout.Mark;

    public override ReadOnlySpan<char> this[int column] => CsvLayout.Unquote(reader.Current[column].Span);

    public override bool MoveNext()
    {
        while (TryAdvance())
        {
            int cells = reader.Current.ColCount, filled = cells;
            while (filled > 0 && this[filled - 1].IsEmpty)
            {
                filled--;
            }

            if (filled > 1 || (filled == 1 && !this[0].StartsWith("```")))
            {
                Fault = cells >= named && filled <= layout.Columns.Length ? null
                    : $"The row has {(cells < named ? cells : filled)} cells and the header has {named}. " + (lines.Last > lines.First
                        ? "Close the quote that opens on its first line."
                        : "Give it one cell for each column, and quote any cell that holds the separator.");
                return true;
            }
        }

        return false;
    }

    public override void Dispose() => reader.Dispose();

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

        lines = (layout.HeaderLine + 1 + reader.Current.LineNumberFrom, layout.HeaderLine + reader.Current.LineNumberToExcl);
        return true;
    }
}
