using System.Globalization;
using System.Text.RegularExpressions;

namespace StreamCal.Formats.Values;

/// <summary>Times in ISO 8601, or since the epoch. A time without a zone is UTC.</summary>
internal static partial class Times
{
    private const string Cure = "Write times in ISO 8601, such as 2026-03-01T12:00:00Z, or as epoch seconds.";

    public static DateTimeOffset? Parse(ReadOnlySpan<char> text, DecimalMark mark = DecimalMark.Point)
    {
        if (Numbers.IsMissing(text) || text is "NaT")
        {
            return null;
        }

        if (!YearFirst().IsMatch(text) && Numbers.TryParse(text, mark, out double epoch))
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
            (int month, int day) = (Math.Min(Part(date, 1), Part(date, 2)), Math.Max(Part(date, 1), Part(date, 2)));
            written = $"{Part(date, 3) + (date.Groups[3].Length == 2 ? 2000 : 0):D4}-{month}-{day}{written[date.Length..]}";
        }

        // Without a year the parser would take today's, and a replay would differ.
        return HasYear().IsMatch(written)
            && DateTimeOffset.TryParse(written, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out DateTimeOffset time)
            ? time.ToUniversalTime()
            : throw new InputException($"{Quoting.Quote(text)} is not a time. {Cure}");
    }

    /// <summary>Seconds, milliseconds, microseconds or nanoseconds, told apart by size.</summary>
    public static DateTimeOffset FromEpoch(double value)
    {
        double microseconds = value * value switch { < 1e11 => 1e6, < 1e14 => 1e3, < 1e17 => 1, _ => 1e-3 };
        return value is >= 0 and < 1e20
            ? DateTimeOffset.UnixEpoch.AddTicks((long)Math.Round(microseconds) * TimeSpan.TicksPerMicrosecond)
            : throw new InputException($"{value} is not a time. {Cure}");
    }

    public static bool CouldSwap(ReadOnlySpan<char> text) => YearLast().IsMatch(text)
        && YearLast().Match(text.ToString()) is var date && Part(date, 1) != Part(date, 2) && Math.Max(Part(date, 1), Part(date, 2)) <= 12;

    public static string SwapWarning(ReadOnlySpan<char> text) => $"In {Quoting.Quote(text)} the day and month could be swapped. {Cure}";

    private static int Part(Match date, int group) => int.Parse(date.Groups[group].ValueSpan, CultureInfo.InvariantCulture);

    [GeneratedRegex("^[0-9]{4}-")]
    private static partial Regex YearFirst();

    [GeneratedRegex(@"^([0-9]{1,2})[./-]([0-9]{1,2})[./-]([0-9]{4}|[0-9]{2})\b")]
    private static partial Regex YearLast();

    [GeneratedRegex("(?<![.0-9])[0-9]{4}(?![0-9])")]
    private static partial Regex HasYear();
}
