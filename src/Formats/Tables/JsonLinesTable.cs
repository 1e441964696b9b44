using System.Text;
using System.Text.Json;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Tables;

/// <summary>One object a line: flat, as pandas writes it, or shaped like the messages of the input topic.</summary>
internal sealed class JsonLinesTable : Table
{
    private readonly LineReader text;
    private readonly ColumnSettings settings;
    private readonly OrderedDictionary<string, string> cells = [];
    private long line;

    public JsonLinesTable(LineReader text, ColumnSettings settings)
    {
        (this.text, this.settings) = (text, settings);
        List<string> sample = text.ReadSample();
        List<string?> faults = sample.ConvertAll(each => Read(each, addsColumns: true));
        text.PutBack(sample);
        Columns = cells.Count > 0 ? [.. cells.Keys]
            : throw new InputException(
                $"No line is a whole JSON object. Write one object a line. {faults.Find(fault => fault is not null)}");
    }

    public override IReadOnlyList<string> Columns { get; }

    public override string Place => $"line {line}";

    public override ReadOnlySpan<char> this[int column] => cells.GetAt(column).Value.AsSpan().Trim();

    /// <summary>A blank line, a comment or a code fence.</summary>
    public static bool IsRemark(string line) => line.AsSpan().TrimStart() is [] or ['#' or '`', ..] or ['/', '/', ..];

    public override bool MoveNext()
    {
        while (text.ReadLine(++line) is { } next)
        {
            if (!IsRemark(next))
            {
                Fault = Read(next, addsColumns: false);
                return true;
            }
        }

        return false;
    }

    public override void Dispose() => text.Dispose();

    private string? Read(string json, bool addsColumns)
    {
        for (int column = 0; column < cells.Count; column++)
        {
            cells.SetAt(column, "");
        }

        try
        {
            using JsonDocument row = LenientJson.Parse(Encoding.UTF8.GetBytes(json));
            if (row.RootElement.ValueKind != JsonValueKind.Object)
            {
                return "The line is not a JSON object. Write one object a line.";
            }

            foreach ((string name, string value) in Flatten("", row.RootElement))
            {
                cells[name] = addsColumns || cells.ContainsKey(name) ? value
                    : throw new InputException($"{Quoting.Quote(name)} is not in the file's first lines. Give every line the same keys.");
            }

            return null;
        }
        catch (Exception error) when (error is InputException || LenientJson.IsSyntaxError(error))
        {
            return (error as InputException ?? LenientJson.Refusal(error)).Message;
        }
    }

    private IEnumerable<(string Name, string Value)> Flatten(string name, JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Object => value.EnumerateObject().SelectMany(part => Flatten(settings.NameInside(name, part.Name), part.Value)),
        JsonValueKind.Array => value.EnumerateArray().SelectMany((item, at) => Flatten($"{name}[{at}]", item)),
        _ => [(name == ColumnSettings.Probabilities ? $"{name}[0]" : name, LenientJson.Text(value))],
    };
}
