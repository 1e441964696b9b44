using System.Globalization;
using System.Text.RegularExpressions;
using csFastFloat;

namespace StreamCal.Formats.Values;

internal enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>Numbers as people and spreadsheets write them.</summary>
internal static partial class Numbers
{
    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> Missing =
        new HashSet<string>(["", "null", "nan", "na", "n/a", "#n/a", "<na>", "none", "?"], StringComparer.OrdinalIgnoreCase)
            .GetAlternateLookup<ReadOnlySpan<char>>();

    public static bool IsMissing(ReadOnlySpan<char> text) => Missing.Contains(text.Trim());

    /// <summary>Reads a finite number. True and false are 1 and 0, and 12% is 0.12.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, DecimalMark mark, out double value) =>
        (mark == DecimalMark.Point && TryParsePlain(text, out value)) || TryParseDressed(text.Trim(), mark, out value);

    /// <summary>Reads a finite number as a program writes it. This is where the time of reading a wide file goes.</summary>
    public static bool TryParsePlain(ReadOnlySpan<char> text, out double value)
    {
        value = text is [var only] ? only - '0' : 0;
        return !text.IsEmpty && char.IsAsciiDigit(text[^1]) && (text.Length == 1
            || (FastDoubleParser.TryParseDouble(text, out int used, out value) && used == text.Length && double.IsFinite(value)));
    }

    /// <summary>The mark that most of these cells prove to be in use, if any do: 1,234 could be either.</summary>
    public static DecimalMark? MarkOf(IEnumerable<string> cells)
    {
        int commas = cells.Sum(cell =>
            !cell.AsSpan().ContainsAny('.', ',') || EitherMark().IsMatch(cell) || !TryParse(cell, DecimalMark.Comma, out _) ? 0
            : cell.LastIndexOf(',') > cell.LastIndexOf('.') ? 1 : -1);
        return commas > 0 ? DecimalMark.Comma : commas < 0 ? DecimalMark.Point : null;
    }

    public static InputException NotANumber(ReadOnlySpan<char> text) => new(EitherMark().IsMatch(text)
        ? $"{Quoting.Quote(text)} could have a decimal point or a thousands separator. Write numbers without thousands separators."
        : $"{Quoting.Quote(text)} is not a finite number. Correct it, or leave it empty if it is missing.");

    private static bool TryParseDressed(ReadOnlySpan<char> text, DecimalMark mark, out double value)
    {
        if (bool.TryParse(text, out bool truth))
        {
            value = truth ? 1 : 0;
            return true;
        }

        bool percent = text.EndsWith('%');
        string plain = (percent ? text[..^1].TrimEnd() : text).ToString().Replace('−', '-');
        if (Grouped().Match(plain) is { Success: true } grouped)
        {
            string separator = grouped.Groups[1].Value;
            bool either = EitherMark().IsMatch(plain);
            if (either && mark == DecimalMark.Comma && separator == ".")
            {
                value = 0;
                return false;
            }

            plain = either && mark == DecimalMark.Comma ? plain : plain.Replace(separator, "", StringComparison.Ordinal);
        }

        // An exponent moves the point without the rounding error of a division.
        bool shifted = percent && !plain.Contains('e', StringComparison.OrdinalIgnoreCase);
        bool parsed = double.TryParse(
            plain.Replace(',', '.') + (shifted ? "e-2" : ""), NumberStyles.Float, CultureInfo.InvariantCulture, out value);
        value /= percent && !shifted ? 100 : 1;
        return parsed && double.IsFinite(value);
    }

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}([,. '\u00A0\u202F])[0-9]{3}(\1[0-9]{3})*((?!\1)[.,][0-9]+)?$")]
    private static partial Regex Grouped();

    [GeneratedRegex("^[-+]?[1-9][0-9]{0,2}[,.][0-9]{3}%?$")]
    private static partial Regex EitherMark();
}
