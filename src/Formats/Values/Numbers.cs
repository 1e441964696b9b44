using System.Globalization;
using System.Text.RegularExpressions;
using StreamCal.Core;

namespace StreamCal.Formats.Values;

internal enum DecimalMark
{
    Point,

    /// <summary>The file looks as if it has decimal commas, which is too little to say what 1.234 means.</summary>
    Comma,

    /// <summary>A setting says that it has, so 1.234 is over a thousand.</summary>
    StatedComma,
}

/// <summary>Numbers as people and spreadsheets write them.</summary>
internal static partial class Numbers
{
    private const int MaxLength = 400;

    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> Missing =
        new HashSet<string>(["", "null", "nan", "na", "n/a", "#n/a", "<na>", "none", "?"], StringComparer.OrdinalIgnoreCase)
            .GetAlternateLookup<ReadOnlySpan<char>>();

    public static bool IsMissing(ReadOnlySpan<char> text) => Missing.Contains(text.Trim());

    /// <summary>Reads a finite number. True and false are 1 and 0, and 12% is 0.12.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, DecimalMark mark, out double value) =>
        (mark == DecimalMark.Point && PlainNumber.TryParse(text, out value)) || TryParseDressed(text.Trim(), mark, out value);

    /// <summary>
    /// Reads an amount as accounts show it: $3.50, 3,50 €, EUR 3.50, (3.50) or 3.50-. This is apart from <see cref="TryParse"/>
    /// because a few such values, as in "$10" and "$20", may as well be categories.
    /// </summary>
    public static bool TryParseAmount(ReadOnlySpan<char> text, DecimalMark mark, out double value)
    {
        value = 0;
        bool couldBeOne = text.Length <= MaxLength && text.ContainsAnyInRange('0', '9');
        if (!couldBeOne || Amount().Match(text.ToString()) is not { Success: true } amount)
        {
            return false;
        }

        int minuses = amount.Groups["minus"].Captures.Count;
        if (minuses > 1 || amount.Groups["unit"].Captures.Count > 1 || !TryParse(amount.Groups["digits"].ValueSpan, mark, out value))
        {
            return false;
        }

        value = minuses == 1 ? -value : value;
        return true;
    }

    /// <summary>The mark that most of these cells prove to be in use, if any do: 1,234 could be either.</summary>
    public static DecimalMark? MarkOf(IEnumerable<string> cells)
    {
        int lead = cells.Where(ProvesMark).Sum(cell => cell.LastIndexOf(',') > cell.LastIndexOf('.') ? 1 : -1);
        return lead > 0 ? DecimalMark.Comma : lead < 0 ? DecimalMark.Point : null;
    }

    /// <summary>Whether its one point or comma could be a decimal mark or a thousands separator, as in 1,234.</summary>
    public static bool CouldHaveEitherMark(ReadOnlySpan<char> text) => text.ContainsAny('.', ',') && EitherMark().IsMatch(text);

    public static InputException NotANumber(ReadOnlySpan<char> text) => new(CouldHaveEitherMark(text)
        ? $"{Wording.Quote(text)} could have a decimal point or a thousands separator. Say which with 'decimal-mark', "
            + "or write numbers without thousands separators."
        : $"{Wording.Quote(text)} is not a finite number. Correct it, or leave it empty if it is missing.");

    // In 1,234,567 the commas are no decimal marks.
    private static bool ProvesMark(string cell) => cell.AsSpan().LastIndexOfAny('.', ',') is >= 0 and var last
        && cell.IndexOf(cell[last], StringComparison.Ordinal) == last
        && !EitherMark().IsMatch(cell)
        && TryParse(cell, DecimalMark.Comma, out _);

    private static bool TryParseDressed(ReadOnlySpan<char> text, DecimalMark mark, out double value)
    {
        bool isTruth = bool.TryParse(text, out bool truth);
        value = truth ? 1 : 0;
        if (isTruth || text.IsEmpty || char.IsAsciiLetter(text[0]))
        {
            return isTruth;
        }

        bool isPercent = text.EndsWith('%');
        string digits = (isPercent ? text[..^1].TrimEnd() : text).ToString().Replace('−', '-');
        if (WithoutGrouping(digits, mark)?.Replace(',', '.') is not { } plain)
        {
            return false;
        }

        // An exponent moves the point without the rounding error of a division.
        bool shiftsPoint = isPercent && !plain.Contains('e', StringComparison.OrdinalIgnoreCase);
        bool isNumber = double.TryParse(shiftsPoint ? plain + "e-2" : plain, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
        value /= isPercent && !shiftsPoint ? 100 : 1;
        return isNumber && double.IsFinite(value);
    }

    /// <summary>The digits without their thousands separators. Null if nothing says whether a point is one.</summary>
    private static string? WithoutGrouping(string digits, DecimalMark mark)
    {
        if (Grouped().Match(digits) is not { Success: true } grouped)
        {
            return digits;
        }

        string separator = grouped.Groups[1].Value;
        bool couldBeEither = EitherMark().IsMatch(digits);
        bool isTheFilesMark = separator == (mark == DecimalMark.Point ? "." : ",");
        if (couldBeEither && isTheFilesMark)
        {
            return digits;
        }

        return couldBeEither && mark == DecimalMark.Comma ? null : digits.Replace(separator, "", StringComparison.Ordinal);
    }

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}([,. '’\u00A0\u202F])[0-9]{3}(\1[0-9]{3})*((?!\1)[.,][0-9]+)?$")]
    private static partial Regex Grouped();

    [GeneratedRegex(@"^[-+−(]?\p{Sc}?\s?[1-9][0-9]{0,2}[,.][0-9]{3}\s?[%\p{Sc}]?\)?$")]
    private static partial Regex EitherMark();

    [GeneratedRegex(@"^\s*(?<minus>[-−–])?(?<unit>[A-Z]{0,2}\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|INR)?\s*(?<open>(?<minus>\())?"
        + @"(?<unit>\p{Sc})?(?<minus>[-−–])?(?<digits>[0-9.](?:[0-9.,'’ \u00A0\u202F]*[0-9])?%?)(?<minus>-)?\s*"
        + @"(?<unit>\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|INR)?(?(open)\))\s*$")]
    private static partial Regex Amount();
}
