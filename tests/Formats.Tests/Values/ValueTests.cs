using System.Globalization;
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
    [InlineData("1.234", true, null)]
    [InlineData("1.2.3", false, null)]
    [InlineData("12abc3", false, null)]
    [InlineData("1e999", false, null)]
    [InlineData("１２", false, null)]
    public void A_dressed_number_is_read_or_refused_but_never_guessed(string text, bool comma, double? expected) =>
        Assert.Equal(expected, Numbers.TryParse(text, comma ? DecimalMark.Comma : DecimalMark.Point, out double value) ? value : null);

    [Theory]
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
        Assert.Equal("'a\\u001b[2J\\u000ab'", Quoting.Quote("a\e[2J\nb"));
        Assert.Equal(83, Quoting.Quote(new string('x', 10_000)).Length);
    }
}
