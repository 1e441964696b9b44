using System.Text;

namespace StreamCal.Formats.Tables;

/// <summary>Splits a row as spreadsheets do: a quote opens only at the start of a cell, and is text anywhere else.</summary>
internal static class QuotedCells
{
    public static (string[] Cells, bool IsOpen) Split(string row, char separator)
    {
        List<string> cells = [];
        var cell = new StringBuilder();
        bool isOpen = false, isBlank = true;
        for (int at = 0; at < row.Length; at++)
        {
            if (row[at] == separator && !isOpen)
            {
                cells.Add(cell.ToString().Trim());
                (cell.Length, isBlank) = (0, true);
            }
            else if (row[at] == '"' && (isOpen ? !row.AsSpan(at).StartsWith("\"\"") : isBlank))
            {
                (isOpen, isBlank) = (!isOpen, false);
            }
            else
            {
                cell.Append(row[at]);
                isBlank &= char.IsWhiteSpace(row[at]);
                at += isOpen && row[at] == '"' ? 1 : 0;
            }
        }

        return ([.. cells, cell.ToString().Trim()], isOpen);
    }
}
