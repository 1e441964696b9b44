using System.Globalization;
using CsCheck;
using StreamCal.Core;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Tests.Values;

public class ValueTests
{
    [Fact]
    public void Any_number_reads_back_exactly_with_either_decimal_mark()
    {
        var random = new Random(1);
        for (int round = 0; round < 20_000; round++)
        {
            double value = round % 2 == 0
                ? Math.Round((random.NextDouble() - 0.5) * 2000, random.Next(6))
                : Math.Exp((random.NextDouble() - 0.5) * 600);
            string text = value.ToString("R", CultureInfo.InvariantCulture);

            Assert.True(Numbers.TryParse(text, DecimalMark.Point, out double point) & Numbers.TryParse(
                text.Replace('.', ','), DecimalMark.Comma, out double comma));
            Assert.Equal((value, value), (point, comma));
        }
    }

    [Theory]
    [InlineData("1,234.5", false, 1234.5)]
    [InlineData("1.234,5", true, 1234.5)]
    [InlineData("1 234 567", true, 1234567.0)]
    [InlineData("1,234", false, 1234.0)]
    [InlineData("1,234", true, 1.234)]
    [InlineData("−7.1%", false, -0.071)]
    [InlineData("−1.024", false, -1.024)]
    [InlineData(" +1.024", false, 1.024)]
    [InlineData("12.345%", false, 0.12345)]
    [InlineData("12,345 %", true, 0.12345)]
    [InlineData("1’234.5", false, 1234.5)]
    [InlineData("−1.024", true, null)]
    [InlineData("1.234", true, null)]
    [InlineData("1.2.3", false, null)]
    [InlineData("12abc3", false, null)]
    [InlineData("1e999", false, null)]
    [InlineData("１２", false, null)]
    public void A_dressed_number_is_read_or_refused_but_never_guessed(string text, bool comma, double? expected) =>
        Assert.Equal(expected, Numbers.TryParse(text, comma ? DecimalMark.Comma : DecimalMark.Point, out double value) ? value : null);

    [Fact]
    public void The_quick_parser_agrees_with_the_frameworks() =>
        Gen.Select(Gen.Bool, Gen.Char["0123456789"].Array[1, 20], Gen.Int[0, 20]).Sample(
            (isNegative, digits, point) =>
            {
                string text =
                    (isNegative ? "-" : "") + (point > 0 && point < digits.Length ? new string(digits).Insert(point, ".") : new(digits));
                double expected = double.Parse(text, CultureInfo.InvariantCulture);

                Assert.True(PlainNumber.TryParse(text, out double ofChars));
                Assert.Equal(text.Length, PlainNumber.Read(Files.Utf8(text + ",1"), out double ofBytes));
                Assert.Equal((expected, expected), (ofChars, ofBytes));
            },
            seed: "0000000000001", iter: 20_000, threads: 1);

    [Theory]
    [InlineData("$3433.13", 3433.13)]
    [InlineData("-$1.024", -1.024)]
    [InlineData("$-1,234.50", -1234.5)]
    [InlineData("($1,234.50)", -1234.5)]
    [InlineData("$ (5.00)", -5.0)]
    [InlineData("1.234,50 €", 1234.5)]
    [InlineData("EUR 12.50-", -12.5)]
    [InlineData("R$ 7", 7.0)]
    [InlineData("$5-$10", null)]
    [InlineData("$5k", null)]
    [InlineData("(5", null)]
    [InlineData("--5", null)]
    public void An_amount_is_read_with_its_sign(string text, double? expected) =>
        Assert.Equal(expected, Numbers.TryParseAmount(text, DecimalMark.Point, out double value) ? value : null);

    [Fact]
    public void A_setting_decides_what_a_file_leaves_open()
    {
        const string Text = "größe;width;p_soil\n1.234;2;1";

        Files.Refuses(() => Files.ReadEvents(Text), "None of the 1 rows");
        Assert.Contains("'decimal-mark'", Files.ReadEvents(Text + "\n1;2;1").Rejected[0]);
        Assert.StartsWith("  1.234 ", Files.ReadEvents(Text, settings: new() { DecimalMark = DecimalMark.Point }).Lines[0]);
        Assert.StartsWith("  1234 ", Files.ReadEvents(Text, settings: new() { DecimalMark = DecimalMark.StatedComma }).Lines[0]);
    }

    [Theory]
    [InlineData("2026-03-14T12:00:00.000+00:00")]
    [InlineData("2026-03-14T12:00:00Z")]
    [InlineData("2026-03-14T13:00:00+01:00")]
    [InlineData("2026-03-14 12:00:00")]
    [InlineData("2026-03-14 12:00:00.000000000 UTC")]
    [InlineData("1773489600")]
    [InlineData("1773489600000")]
    [InlineData("1773489600000000000")]
    [InlineData("14.03.2026 12:00")]
    [InlineData("3/14/26 12:00 PM")]
    public void Times_are_read_in_every_usual_form(string text) =>
        Assert.Equal(new DateTimeOffset(2026, 3, 14, 12, 0, 0, default), Times.Parse(text));

    [Theory]
    [InlineData("12:30")]
    [InlineData("-5")]
    [InlineData("31/31/2026")]
    public void What_is_no_time_is_refused(string text) => Files.Refuses(() => Times.Parse(text), "is not a time");

    [Fact]
    public void Quoted_text_is_short_and_cannot_steer_a_terminal()
    {
        Assert.Equal("'a\\u001b[2J\\u000ab'", Wording.Quote("a\e[2J\nb"));
        Assert.Equal(83, Wording.Quote(new string('x', 10_000)).Length);
    }
}
