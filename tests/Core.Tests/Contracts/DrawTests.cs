namespace StreamCal.Core.Tests.Contracts;

// Readers in other languages derive the same draws, so these values are part of the format.
public sealed class DrawTests
{
    [Theory]
    [InlineData("", 0.9576734252420561)]
    [InlineData("a", 0.010753497314070604)]
    [InlineData("event-1", 0.5195475057413793)]
    [InlineData("event-2", 0.04691670456815822)]
    [InlineData("größe-日本", 0.6154861822623721)]
    public void An_id_has_a_fixed_draw(string id, double expected) => Assert.Equal(expected, Draw.FromId(id));

    [Fact]
    public void A_long_id_has_a_fixed_draw() => Assert.Equal(0.5111019235873063, Draw.FromId(new string('x', 1000)));

    [Theory]
    [InlineData(0, 0.8833108082136426)]
    [InlineData(1, 0.43152799704850997)]
    [InlineData(999, 0.08155320276256173)]
    [InlineData(5000000000, 0.3553357207851523)]
    public void A_position_has_a_fixed_draw(long position, double expected) => Assert.Equal(expected, Draw.FromPosition(position));

    [Fact]
    public void Consecutive_ids_spread_evenly()
    {
        var tenths = Enumerable.Range(0, 20_000).CountBy(at => (int)(10 * Draw.FromId($"event-{at}"))).ToDictionary();

        Assert.Equal(Enumerable.Range(0, 10), tenths.Keys.Order());
        Assert.All(tenths.Values, count => Assert.InRange(count, 1850, 2150));
    }
}
