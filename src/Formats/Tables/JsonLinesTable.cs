using System.Text;
using System.Text.Json;
using StreamCal.Core;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Tables;

/// <summary>One object a line, whose keys are the columns. A line may leave keys out, and bring new ones.</summary>
internal sealed class JsonLinesTable : Table
{
    private static readonly int MaxColumns = 2 * (Limits.Features + Limits.Classes);

    private readonly LineReader text;
    private readonly List<string> firstLines;
    private readonly List<string> columns = [];
    private readonly List<byte[]> utf8Columns = [];
    private readonly Dictionary<string, int> columnOfKey = [];
    private Range?[] cells = new Range?[16];
    private ReadOnlyMemory<byte> row;
    private long line;

    public JsonLinesTable(LineReader text)
    {
        this.text = text;
        firstLines = text.ReadSample();
        text.PutBack(firstLines);
        List<string?> faults = [.. firstLines.Where(each => !IsRemark(each)).Select(Read)];
        if (columns.Count == 0)
        {
            throw new InputException($"No line is a whole JSON object. Write one object a line. {faults.Find(fault => fault is not null)}");
        }
    }

    public override IReadOnlyList<string> Columns => columns;

    public override string Place => $"line {line}";

    public override bool IsSparse => true;

    public override ReadOnlySpan<char> this[int column] => JsonText.AsCell(Json(column)).AsSpan().Trim();

    /// <summary>A blank line, a comment or a code fence.</summary>
    public static bool IsRemark(string line) => line.AsSpan().TrimStart() is [] or ['#' or '`', ..] or ['/', '/', ..];

    public override bool Has(int column) => cells[column] is not null;

    public override ReadOnlySpan<byte> Nested(int column) => JsonText.IsNested(Json(column)) ? Json(column) : default;

    public override double ReadPlainNumber(int column) => JsonText.TryGetNumber(Json(column), out double number) ? number : double.NaN;

    public override void Preview(Action visit)
    {
        foreach (string each in firstLines)
        {
            if (!IsRemark(each) && Read(each) is null)
            {
                visit();
            }
        }
    }

    public override bool MoveNext()
    {
        while (text.ReadLine(line + 1) is { } next)
        {
            line++;
            if (!IsRemark(next))
            {
                Fault = Read(next);
                return true;
            }
        }

        return false;
    }

    public override void Dispose() => text.Dispose();

    private ReadOnlySpan<byte> Json(int column) => cells[column] is { } range ? row.Span[range] : default;

    /// <summary>Makes a line the present row, and gives its fault if it has one.</summary>
    private string? Read(string json)
    {
        Array.Clear(cells);
        int known = columns.Count;
        try
        {
            row = LenientJson.Normalize(Encoding.UTF8.GetBytes(json));
            FindCells(row.Span);
            return null;
        }
        catch (Exception error) when (error is InputException || LenientJson.IsSyntaxError(error))
        {
            // The keys of a broken line may be broken too.
            ForgetColumnsFrom(known);
            return (error as InputException ?? LenientJson.Refusal(error)).Message;
        }
    }

    private void FindCells(ReadOnlySpan<byte> json)
    {
        Utf8JsonReader reader = JsonText.Open(json);
        if (reader.TokenType != JsonTokenType.StartObject)
        {
            throw new InputException("The line is not a JSON object. Write one object a line.");
        }

        int column = -1;
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            bool isNext = column + 1 < columns.Count && reader.ValueTextEquals(utf8Columns[column + 1]);
            column = isNext ? column + 1 : ColumnOf(reader.GetString()!);
            reader.Read();
            int start = (int)reader.TokenStartIndex;
            cells[column] = start..(start + JsonText.Take(ref reader, json).Length);
        }

        // Fails on anything after the object.
        reader.Read();
        LenientJson.CheckEscapes(json);
    }

    private int ColumnOf(string key)
    {
        if (columnOfKey.TryGetValue(key, out int column))
        {
            return column;
        }

        if (columns.Count == MaxColumns)
        {
            throw new InputException($"With {Wording.Quote(key)}, the file's keys pass the limit of {MaxColumns:N0}. Use fewer.");
        }

        if (columns.Count == cells.Length)
        {
            Array.Resize(ref cells, 2 * cells.Length);
        }

        columnOfKey[key] = columns.Count;
        columns.Add(key);
        utf8Columns.Add(Encoding.UTF8.GetBytes(key));
        return columns.Count - 1;
    }

    private void ForgetColumnsFrom(int first)
    {
        columns[first..].ForEach(key => columnOfKey.Remove(key));
        columns.RemoveRange(first, columns.Count - first);
        utf8Columns.RemoveRange(first, utf8Columns.Count - first);
    }
}
