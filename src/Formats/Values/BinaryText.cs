using System.Buffers;
using System.Numerics;
using System.Text;
using System.Text.Unicode;

namespace StreamCal.Formats.Values;

/// <summary>The text that stands for a value of Parquet or Avro which JSON has no type for.</summary>
internal static class BinaryText
{
    private static readonly SearchValues<byte> ControlCodes =
        SearchValues.Create([.. Enumerable.Range(0, 0x20).Where(code => code is not ('\t' or '\n' or '\r')).Select(code => (byte)code)]);

    /// <summary>Older writers store text as bytes. Other bytes are given in hexadecimal, so that no two ids become one.</summary>
    public static string OfBytes(ReadOnlySpan<byte> bytes) =>
        Utf8.IsValid(bytes) && !bytes.ContainsAny(ControlCodes) ? Encoding.UTF8.GetString(bytes) : Convert.ToHexStringLower(bytes);

    public static string OfUuid(ReadOnlySpan<byte> bytes) => new Guid(bytes, bigEndian: true).ToString();

    /// <summary>A time since the epoch in ISO 8601. One outside the years 1 to 9999 stays a number.</summary>
    public static string OfTime(long count, long unitsPerSecond)
    {
        Int128 ticks = ((Int128)count * TimeSpan.TicksPerSecond / unitsPerSecond) + DateTime.UnixEpoch.Ticks;
        bool isInRange = ticks >= 0 && ticks <= DateTime.MaxValue.Ticks;
        return isInRange ? new DateTime((long)ticks, DateTimeKind.Utc).ToString("O") : $"{count}";
    }

    public static string OfDecimal(BigInteger unscaled, int scale)
    {
        const int MaxPlainScale = 100;
        if (scale is <= 0 or > MaxPlainScale)
        {
            return scale == 0 ? $"{unscaled}" : $"{unscaled}e{-(long)scale}";
        }

        string digits = $"{BigInteger.Abs(unscaled)}".PadLeft(scale + 1, '0');
        return $"{(unscaled.Sign < 0 ? "-" : "")}{digits[..^scale]}.{digits[^scale..]}";
    }

    /// <summary>A date in days since the epoch.</summary>
    public static string OfDate(int days) => OfTime(days * TimeSpan.SecondsPerDay, 1).Split('T')[0];
}
