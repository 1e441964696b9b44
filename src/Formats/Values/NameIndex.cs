using System.Globalization;
using System.Text;

namespace StreamCal.Formats.Values;

/// <summary>
/// Finds a column or class by name: exactly if possible, else whatever its case, spacing or way of writing a number.
/// Names that differ only in those ways, such as 01 and 1, are found by their exact spelling alone. Threads can share it.
/// </summary>
internal sealed class NameIndex
{
    public const int None = -1;

    private const int MaxOnStack = 128;

    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> exact;

    // Many models never need these, so they are made when first used. Two threads may both make one, which does no harm.
    private Dictionary<string, int>? loose;
    private byte[][]? utf8;
    private int[]? successors;

    public NameIndex(IReadOnlyList<string> names)
    {
        Names = names;
        Count = names.Count;
        exact = new Dictionary<string, int>(names.Count).GetAlternateLookup<ReadOnlySpan<char>>();
        for (int at = 0; at < names.Count; at++)
        {
            exact.Dictionary.TryAdd(names[at], at);
        }
    }

    public static NameIndex Empty { get; } = new([]);

    public IReadOnlyList<string> Names { get; }

    public int Count { get; }

    /// <summary>The names in UTF-8, to compare with JSON that has no escapes. One that JSON must escape is empty.</summary>
    public byte[][] Utf8 => utf8 ??= [.. Names.Select(name => name.AsSpan().ContainsAny('"', '\\') ? [] : Encoding.UTF8.GetBytes(name))];

    /// <summary>
    /// Which name came first in the last object that was read, and then which came after each name. A producer keeps to its order,
    /// so this nearly always saves a lookup. It is only a guess that readers check, so threads may overwrite it at will.
    /// </summary>
    public int[] Successors => successors ??= [.. Enumerable.Range(0, Count + 1)];

    public static string Loose(ReadOnlySpan<char> name) => Loosen(name, new char[name.Length]).ToString();

    public int Find(ReadOnlySpan<char> name) => exact.TryGetValue(name, out int at) ? at : FindLoosely(name);

    public int Find(ReadOnlySpan<byte> name)
    {
        Span<char> buffer = name.Length <= MaxOnStack ? stackalloc char[name.Length] : new char[name.Length];
        return Find(buffer[..Encoding.UTF8.GetChars(name, buffer)]);
    }

    public bool Contains(ReadOnlySpan<char> name) => Count > 0 && Find(name) != None;

    private static ReadOnlySpan<char> Loosen(ReadOnlySpan<char> name, Span<char> buffer)
    {
        bool couldBeNumber = !name.IsEmpty && !char.IsAsciiLetter(name[0]);
        if (couldBeNumber && decimal.TryParse(name, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number))
        {
            return number.ToString("G29", CultureInfo.InvariantCulture);
        }

        int length = 0;
        foreach (char letter in name)
        {
            if (letter is not (' ' or '_' or '-' or '\t' or '\u00A0'))
            {
                buffer[length++] = char.ToLowerInvariant(letter);
            }
            else if (length > 0 && buffer[length - 1] != '_')
            {
                buffer[length++] = '_';
            }
        }

        return buffer[..length].TrimEnd('_');
    }

    private int FindLoosely(ReadOnlySpan<char> name)
    {
        loose ??= IndexLoosely();
        Span<char> buffer = name.Length <= MaxOnStack ? stackalloc char[name.Length] : new char[name.Length];
        return loose.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(Loosen(name, buffer), out int at) ? at : None;
    }

    private Dictionary<string, int> IndexLoosely()
    {
        var index = new Dictionary<string, int>(Count);
        for (int at = 0; at < Count; at++)
        {
            string key = Loose(Names[at]);
            index[key] = index.ContainsKey(key) ? None : at;
        }

        return index;
    }
}
