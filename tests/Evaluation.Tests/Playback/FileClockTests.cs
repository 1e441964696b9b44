using StreamCal.Core;
using StreamCal.Evaluation.Playback;
using StreamCal.Formats.Events;

namespace StreamCal.Evaluation.Tests.Playback;

public class FileClockTests
{
    private const int Year = 365 * 86_400;

    private readonly FileClock clock = new(TimeSpan.FromSeconds(200));

    [Theory]
    [InlineData(0)]
    [InlineData(50)]
    [InlineData(98)]
    [InlineData(99)]
    [InlineData(40, 41, 42, 43, 44, 47)]
    public void Times_far_in_the_future_do_not_empty_the_window(params int[] wrong)
    {
        Assert.Equal(100, WindowOf(at => wrong.Contains(at) ? at + Year : at));
        Assert.Equal(wrong.Length, clock.Doubted);
    }

    [Theory]
    [InlineData(50)]
    [InlineData(98)]
    public void A_true_pause_ages_the_events_before_it(int first)
    {
        Assert.Equal(100 - first, WindowOf(at => at >= first ? at + Year : at));
        Assert.Equal(0, clock.Doubted);
    }

    [Fact]
    public void A_time_far_in_the_past_costs_only_its_own_event() => Assert.Equal(99, WindowOf(at => at == 50 ? -Year : at));

    private int WindowOf(Func<int, int> secondsAt)
    {
        var window = new FileWindow(1000, TimeSpan.FromSeconds(200));
        foreach (FileRow row in clock.Stamp(Enumerable.Range(0, 100).Select(secondsAt).Select(Row)))
        {
            window.Add(row);
        }

        return window.Snapshot().Length;
    }

    private static FileRow Row(int seconds) =>
        new(new DecodedEvent(new WindowEvent(default, default, 0) { Time = DateTimeOffset.UnixEpoch.AddSeconds(seconds) }, Missing: 0));
}
