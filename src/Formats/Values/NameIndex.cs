using System.Globalization;
using System.Text;

namespace StreamCal.Formats.Values;

/// <summary>
/// Finds a column or class by name: exactly if possible, else whatever its case, spacing or way of writing a number.
/// Names that differ only in those ways, such as 01 and 1, are found by their exact spelling alone.
/// </summary>
internal sealed class NameIndex
{
    public const int None = -1;

    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> exact;
    private readonly Dictionary<string, int> loose = [];
    private readonly byte[][] utf8;

    public NameIndex(IReadOnlyList<string> names)
    {
        Names = names;
        utf8 = [.. names.Select(Encoding.UTF8.GetBytes)];
        exact = new Dictionary<string, int>().GetAlternateLookup<ReadOnlySpan<char>>();
        for (int at = 0; at < names.Count; at++)
        {
            exact.Dictionary.TryAdd(names[at], at);
            string key = Loose(names[at]);
            loose[key] = loose.ContainsKey(key) ? None : at;
        }
    }

    public IReadOnlyList<string> Names { get; }

    public int Count => utf8.Length;

    public static string Loose(ReadOnlySpan<char> name) =>
        decimal.TryParse(name, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number)
            ? number.ToString("G29", CultureInfo.InvariantCulture)
            : string.Join(
                '_', name.ToString().ToLowerInvariant().Split([' ', '_', '-', '\t', '\u00A0'], StringSplitOptions.RemoveEmptyEntries));

    public int Find(ReadOnlySpan<char> name) => exact.TryGetValue(name, out int at) ? at : loose.GetValueOrDefault(Loose(name), None);

    public bool IsAt(int index, ReadOnlySpan<byte> name) => index < utf8.Length && name.SequenceEqual(utf8[index]);
}
