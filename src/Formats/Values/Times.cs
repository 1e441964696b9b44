using System.Globalization;
using System.Text.RegularExpressions;
using StreamCal.Core;

namespace StreamCal.Formats.Values;

/// <summary>Times in ISO 8601, or since the epoch. A time without a zone is UTC.</summary>
internal static partial class Times
{
    private const string Cure = "Write times in ISO 8601, such as 2026-03-01T12:00:00Z, or as epoch seconds.";

    public static DateTimeOffset? Parse(ReadOnlySpan<char> text, DecimalMark mark = DecimalMark.Point)
    {
        if (TryParseUtc(text, out DateTimeOffset utc))
        {
            return utc;
        }

        if (Numbers.IsMissing(text) || text is "NaT")
        {
            return null;
        }

        if (!StartsWithYear(text) && Numbers.TryParse(text, mark, out double epoch))
        {
            return FromEpoch(epoch);
        }

        string written = text.Trim().ToString().Replace(" UTC", "Z", StringComparison.Ordinal);
        if (CouldSwap(written))
        {
            throw new InputException(SwapWarning(written));
        }

        if (YearLast().Match(written) is { Success: true } date)
        {
            int month = Math.Min(Part(date, 1), Part(date, 2));
            int day = Math.Max(Part(date, 1), Part(date, 2));
            written = $"{Part(date, 3) + (date.Groups[3].Length == 2 ? 2000 : 0):D4}-{month}-{day}{written[date.Length..]}";
        }

        // Without a year the parser would take today's, and a replay would differ.
        return HasYear().IsMatch(written)
            && DateTimeOffset.TryParse(written, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out DateTimeOffset time)
            ? time.ToUniversalTime()
            : throw new InputException($"{Wording.Quote(text)} is not a time. {Cure}");
    }

    /// <summary>Seconds, milliseconds, microseconds or nanoseconds, told apart by size.</summary>
    public static DateTimeOffset FromEpoch(double value)
    {
        double microseconds = value * value switch { < 1e11 => 1e6, < 1e14 => 1e3, < 1e17 => 1, _ => 1e-3 };
        return value is >= 0 and < 1e20
            ? DateTimeOffset.UnixEpoch.AddTicks((long)Math.Round(microseconds) * TimeSpan.TicksPerMicrosecond)
            : throw new InputException($"{value} is not a time. {Cure}");
    }

    /// <summary>A small number, such as a duration or a spreadsheet's date, is read as a time in the epoch's first year.</summary>
    public static bool IsImplausible(DateTimeOffset time) => time.Year == DateTimeOffset.UnixEpoch.Year;

    /// <summary>Whether a cell is empty, or could well be the time of a prediction.</summary>
    public static bool LooksLikeTime(ReadOnlySpan<char> text, DecimalMark mark)
    {
        try
        {
            return CouldSwap(text) || Parse(text, mark) is not { } time || !IsImplausible(time);
        }
        catch (InputException)
        {
            return false;
        }
    }

    public static string FeatureCure(string column) =>
        $"If {Wording.Quote(column)} is a feature, set 'time-column' to the column of times, or to 'none'.";

    public static bool CouldSwap(ReadOnlySpan<char> text)
    {
        bool startsShort = text.Length > 4 && text[1..3].ContainsAny('.', '/', '-');
        return startsShort && YearLast().Match(text.ToString()) is { Success: true } date
            && Part(date, 1) != Part(date, 2) && Math.Max(Part(date, 1), Part(date, 2)) <= 12;
    }

    public static string SwapWarning(ReadOnlySpan<char> text) => $"In {Wording.Quote(text)} the day and month could be swapped. {Cure}";

    private static int Part(Match date, int group) => int.Parse(date.Groups[group].ValueSpan, CultureInfo.InvariantCulture);

    private static bool StartsWithYear(ReadOnlySpan<char> text) =>
        text is [_, _, _, _, '-', ..] && !text[..4].ContainsAnyExceptInRange('0', '9');

    /// <summary>
    /// The forms that programs write, by way of the round-trip format, whose parser is many times quicker than the general one.
    /// </summary>
    private static bool TryParseUtc(ReadOnlySpan<char> text, out DateTimeOffset time)
    {
        const string Pattern = "0000-00-00T00:00:00.0000000+00:00";
        const int SecondsEnd = 19, FractionEnd = 27;
        time = default;
        text = text.EndsWith("+00:00") ? text[..^6] : text.EndsWith('Z') ? text[..^1] : text;
        if (text.Length is < SecondsEnd or > FractionEnd || text[10] is not ('T' or ' '))
        {
            return false;
        }

        Span<char> full = stackalloc char[Pattern.Length];
        Pattern.CopyTo(full);
        text.CopyTo(full);
        full[10] = 'T';
        return DateTimeOffset.TryParseExact(full, "O", CultureInfo.InvariantCulture, DateTimeStyles.None, out time);
    }

    [GeneratedRegex(@"^([0-9]{1,2})[./-]([0-9]{1,2})[./-]([0-9]{4}|[0-9]{2})\b")]
    private static partial Regex YearLast();

    [GeneratedRegex("(?<![.0-9])[0-9]{4}(?![0-9])")]
    private static partial Regex HasYear();
}
