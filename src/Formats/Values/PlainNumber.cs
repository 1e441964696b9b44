using System.Numerics;
using System.Runtime.CompilerServices;
using csFastFloat;

namespace StreamCal.Formats.Values;

/// <summary>Reads a finite number as a program writes it. This is where the time of reading files and messages goes.</summary>
internal static class PlainNumber
{
    // Up to this many digits fit a double exactly, as does their power of ten, so one division rounds correctly.
    private const int MaxExactDigits = 15;

    private static ReadOnlySpan<double> PowersOfTen => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryParse(ReadOnlySpan<char> text, out double value) =>
        (ReadShort(text, out value) == text.Length && !text.IsEmpty) || TryParseLong(text, out value);

    /// <summary>Reads the JSON number that the text starts with, and gives its length. 0 if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Read(ReadOnlySpan<byte> text, out double value)
    {
        int length = ReadShort(text, out value);
        bool hasExponent = (uint)length < (uint)text.Length && (text[length] | 0x20) == 'e';
        return length > 0 && !hasExponent ? length : ReadLong(text, out value);
    }

    /// <summary>Reads a few digits with perhaps a minus and a point, and gives their length. 0 if there are none, or too many.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ReadShort<TChar>(ReadOnlySpan<TChar> text, out double value)
        where TChar : IBinaryInteger<TChar>
    {
        int start = !text.IsEmpty && uint.CreateTruncating(text[0]) == '-' ? 1 : 0;
        int point = -1;
        int at = start;
        long digits = 0;
        for (; (uint)at < (uint)text.Length && at - start <= MaxExactDigits; at++)
        {
            uint digit = uint.CreateTruncating(text[at]) - '0';
            if (digit <= 9)
            {
                digits = (digits * 10) + digit;
            }
            else if (digit == unchecked((uint)('.' - '0')) && point < 0)
            {
                point = at;
            }
            else
            {
                break;
            }
        }

        if (at == start || at - start > MaxExactDigits || point == start || point == at - 1)
        {
            value = 0;
            return 0;
        }

        double size = point < 0 ? digits : digits / PowersOfTen[at - point - 1];
        value = start == 0 ? size : -size;
        return at;
    }

    private static bool TryParseLong(ReadOnlySpan<char> text, out double value)
    {
        value = 0;
        return !text.IsEmpty && char.IsAsciiDigit(text[^1])
            && FastDoubleParser.TryParseDouble(text, out int length, out value) && length == text.Length && double.IsFinite(value);
    }

    private static int ReadLong(ReadOnlySpan<byte> text, out double value)
    {
        value = 0;
        bool startsRight = text is [>= (byte)'0' and <= (byte)'9', ..] or [(byte)'-', >= (byte)'0' and <= (byte)'9', ..];
        return startsRight && FastDoubleParser.TryParseDouble(text, out int length, out value) && double.IsFinite(value)
            && char.IsAsciiDigit((char)text[length - 1])
            ? length
            : 0;
    }
}
