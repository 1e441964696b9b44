using System.Text;

namespace StreamCal.Formats.Tables;

/// <summary>Text whose lines have a greatest length, and whose first lines can be looked at and put back.</summary>
internal sealed class LineReader(TextReader source) : TextReader
{
    public const int MaxLineLength = 4_000_000;

    private readonly char[] block = new char[1 << 14];
    private ReadOnlyMemory<char> unread;
    private bool afterReturn;

    public static InputException TooLong(string place) =>
        new InputException($"The row is past the limit of {MaxLineLength:N0} characters. Check that the file has line ends.").At(place);

    /// <summary>The next line, whichever of LF, CRLF and CR ends it.</summary>
    public string? ReadLine(long number)
    {
        var line = new StringBuilder();
        while (Fill())
        {
            int end = unread.Span.IndexOfAny('\n', '\r');
            line.Append(end < 0 ? unread : unread[..end]);
            afterReturn = end >= 0 && unread.Span[end] == '\r';
            unread = end < 0 ? default : unread[(end + 1)..];
            if (line.Length > MaxLineLength)
            {
                throw TooLong($"line {number}");
            }

            if (end >= 0)
            {
                return line.ToString();
            }
        }

        return line.Length > 0 ? line.ToString() : null;
    }

    /// <summary>The first lines: enough to tell the file's layout, and few enough to hold.</summary>
    public List<string> ReadSample()
    {
        List<string> lines = [];
        int length = 0;
        while (lines.Count < Table.PreviewRows && length < MaxLineLength && ReadLine(lines.Count + 1) is { } line)
        {
            lines.Add(line);
            length += line.Length;
        }

        return lines;
    }

    public void PutBack(IEnumerable<string> lines)
    {
        Fill();
        unread = string.Concat(string.Concat(lines.Select(line => line + '\n')), unread.Span).AsMemory();
    }

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        int count = Math.Min(buffer.Length, unread.Length);
        unread.Span[..count].CopyTo(buffer);
        unread = unread[count..];
        return count > 0 ? count : source.Read(buffer);
    }

    private bool Fill()
    {
        unread = unread.IsEmpty ? block.AsMemory(0, source.Read(block)) : unread;
        bool endsLastLine = afterReturn && unread.Span.StartsWith('\n');
        afterReturn = false;
        if (endsLastLine)
        {
            unread = unread[1..];
            return Fill();
        }

        return !unread.IsEmpty;
    }
}
