namespace StreamCal.Formats.Tables;

/// <summary>Splits a row as spreadsheets do: a quote opens only at the start of a cell, and is text anywhere else.</summary>
internal sealed class QuotedCells(char separator)
{
    private readonly List<int> ends = [];
    private char[] text = new char[256];
    private int length;
    private bool isBlank;

    /// <summary>Whether a quote is open, so that the row goes on in the next line.</summary>
    public bool IsOpen { get; private set; }

    public int Count => ends.Count + 1;

    public int Length => length;

    public ReadOnlySpan<char> this[int cell] =>
        text.AsSpan((cell == 0 ? 0 : ends[cell - 1])..(cell < ends.Count ? ends[cell] : length)).Trim();

    public static string[] Split(string line, char separator)
    {
        if (!line.Contains('"'))
        {
            return line.Split(separator, StringSplitOptions.TrimEntries);
        }

        var cells = new QuotedCells(separator);
        cells.Start(line);
        return [.. Enumerable.Range(0, cells.Count).Select(cell => cells[cell].ToString())];
    }

    public void Start(ReadOnlySpan<char> line)
    {
        ends.Clear();
        length = 0;
        IsOpen = false;
        isBlank = true;
        Append(line);
    }

    public void Continue(ReadOnlySpan<char> line)
    {
        Append("\n");
        Append(line);
    }

    private void Append(ReadOnlySpan<char> line)
    {
        if (length + line.Length > text.Length)
        {
            Array.Resize(ref text, 2 * (length + line.Length));
        }

        for (int at = 0; at < line.Length; at++)
        {
            char letter = line[at];
            bool isDoubledQuote = IsOpen && letter == '"' && line[at..].StartsWith("\"\"");
            if (letter == separator && !IsOpen)
            {
                ends.Add(length);
                isBlank = true;
            }
            else if (letter == '"' && (IsOpen ? !isDoubledQuote : isBlank))
            {
                IsOpen = !IsOpen;
                isBlank = false;
            }
            else
            {
                text[length++] = letter;
                isBlank = isBlank && char.IsWhiteSpace(letter);
                at += isDoubledQuote ? 1 : 0;
            }
        }
    }
}
