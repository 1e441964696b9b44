using StreamCal.Core;
using StreamCal.Formats.Events;
using StreamCal.Models.Windows;

namespace StreamCal.Models.Tests.Windows;

public class RollingWindowTests
{
    [Theory]
    [InlineData(1, 0.5, "Repeated")]
    [InlineData(2, 0.5, "IdReused")]
    [InlineData(1, 0.6, "IdReused")]
    public void An_id_that_comes_again_is_a_repeat_only_with_the_same_content(float feature, double probability, string outcome)
    {
        var window = new RollingWindow(10, null);
        window.Add(Event("e", 1, 0.5), DateTimeOffset.UnixEpoch);

        Assert.Equal(outcome, window.Add(Event("e", feature, probability), DateTimeOffset.UnixEpoch.AddHours(1)).ToString());
        Assert.Equal(1, Assert.Single(window.Snapshot()).Item.Event.Features.Span[0]);
    }

    [Fact]
    public void An_id_is_free_again_once_its_event_has_left()
    {
        var window = new RollingWindow(1, null);
        window.Add(Event("e", 1, 0.5), default);
        window.Add(Event("f", 1, 0.5), default);

        Assert.Equal(Outcome.Accepted, window.Add(Event("e", 2, 0.5), default));
    }

    private static DecodedEvent Event(string id, float feature, double probability) =>
        new(new WindowEvent(new[] { feature, float.NaN }, new[] { probability, 1 - probability }, 0.5) { Id = id }, Missing: 1);
}
