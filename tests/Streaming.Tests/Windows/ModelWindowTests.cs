using Microsoft.Extensions.Time.Testing;
using StreamCal.Models.Loading;
using StreamCal.Streaming.Checkpoints;
using StreamCal.Streaming.Ingest;
using StreamCal.Streaming.Monitoring;
using StreamCal.Streaming.Windows;

namespace StreamCal.Streaming.Tests.Windows;

public class ModelWindowTests
{
    private readonly FakeTimeProvider clock = new();
    private readonly List<(long Offset, string Reason)> rejected = [];

    [Fact]
    public void A_replay_counts_once_even_when_it_is_longer_than_the_window()
    {
        ModelWindow window = Open(Tiny.Model("""{"window":10}"""));

        Take(window, [.. Enumerable.Range(0, 50), .. Enumerable.Range(5, 60)]);

        Assert.Equal((65, 10), (window.Counted, window.Count));
    }

    [Fact]
    public void An_input_topic_that_was_made_again_is_not_taken_for_a_replay()
    {
        ModelWindow window = Open(Tiny.Model());
        Take(window, Enumerable.Range(0, 50));

        window.Take(Tiny.Arrival(Tiny.Event(0), 0) with { Stamp = 1000 });
        window.Take(Tiny.Arrival(Tiny.Event(1), 1) with { Stamp = 1000 });

        Assert.Equal(52, window.Counted);
    }

    [Fact]
    public void An_id_counts_once_while_it_is_in_the_window()
    {
        ModelWindow window = Open(Tiny.Model("""{"window":2}"""));

        foreach ((int at, char id) in "abacca".Index())
        {
            window.Take(Tiny.Arrival(Tiny.Event(at, $"\"id\":\"{id}\","), at));
        }

        Assert.Equal((4, "ca"), (window.Counted, string.Concat(window.Snapshot().Select(entry => entry.Item.Event.Id))));
    }

    [Fact]
    public void Age_drops_old_and_late_events_and_a_time_in_the_future_drops_none()
    {
        ModelWindow window = Open(Tiny.Model("""{"max-age":"10s"}"""));
        Take(window, Enumerable.Range(100, 30));

        window.Take(Tiny.Arrival(Tiny.Event(0, "\"time\":5,"), 130));
        window.Take(Tiny.Arrival(Tiny.Event(0, "\"time\":\"2999-01-01\","), 131));

        Assert.Equal([.. Enumerable.Range(121, 9), 131], window.Snapshot().Select(entry => (int)entry.Time.ToUnixTimeSeconds()));
    }

    [Fact]
    public void A_backfill_of_expired_events_neither_enters_the_window_nor_makes_it_look_fresh()
    {
        ModelWindow window = Open(Tiny.Model("""{"window":5,"max-age":"10s"}"""));
        Take(window, [100, 101]);

        Enumerable.Range(102, 20).ToList().ForEach(at => window.Take(Tiny.Arrival(Tiny.Event(at, "\"time\":5,"), at)));

        Assert.Equal((2, 2, 101), (window.Counted, window.Count, window.NewestArrival.ToUnixTimeSeconds()));
    }

    [Theory]
    [InlineData("x,y", 5)]
    [InlineData("x,z", 0)]
    public void A_reload_keeps_the_window_only_if_the_columns_are_the_same(string features, int kept)
    {
        ModelWindow window = Open(Tiny.Model());
        Take(window, Enumerable.Range(0, 20));

        window.Switch(Tiny.Model("""{"window":5}""", features));

        Assert.Equal((20, kept), (window.Counted, window.Count));
    }

    [Fact]
    public void Halves_pair_in_either_order_and_across_a_checkpoint()
    {
        ModelWindow before = Open(Tiny.Model());
        before.Take(Tiny.Half("r", isRequest: true, 0));
        before.Take(Tiny.Half("s", isRequest: false, 1));
        before.Take(Tiny.Half("s", isRequest: false, 2));

        ModelWindow after = Open(Tiny.Model(), Chunks.Read(Chunks.Write(before.Save(), 1)));
        after.Take(Tiny.Half("s", isRequest: true, 3));
        after.Take(Tiny.Half("r", isRequest: false, 4));

        Assert.Equal(["s", "s/1", "r", "r/1"], after.Snapshot().Select(entry => entry.Item.Event.Id));
        Assert.Empty(rejected);
    }

    [Fact]
    public void A_half_that_never_pairs_is_rejected_after_its_timeout()
    {
        ModelWindow window = Open(Tiny.Model());
        window.Take(Tiny.Half("r", isRequest: true, 7));

        clock.Advance(TimeSpan.FromSeconds(299));
        window.GiveUpOnOldHalves();
        Assert.Empty(rejected);
        clock.Advance(TimeSpan.FromSeconds(1));
        window.GiveUpOnOldHalves();

        Assert.Equal(7, Assert.Single(rejected).Offset);
        Assert.Contains("got no response", rejected[0].Reason);
    }

    [Fact]
    public void Halves_that_wait_take_bounded_memory()
    {
        ModelWindow window = Open(Tiny.Model());
        string body = $$"""{"instances":[[1,2]],"padding":"{{new string('x', 500_000)}}"}""";

        for (int at = 0; at < 50; at++)
        {
            window.Take(Tiny.Half($"{at}", isRequest: true, at, body));
        }

        Arrival[] waiting = window.Save().Halves;
        Assert.InRange(waiting.Sum(half => half.Size), 1, PendingHalves.MostBytes);
        Assert.Equal(Enumerable.Range(0, 50)
            .Select(at => (long)at), [.. rejected.Select(each => each.Offset), .. waiting.Select(half => half.Offset)]);
    }

    private static void Take(ModelWindow window, IEnumerable<int> offsets) =>
        offsets.ToList().ForEach(at => window.Take(Tiny.Arrival(Tiny.Event(at), at)));

    private ModelWindow Open(Model model, ModelState saved = null) =>
        new(model, saved ?? ModelState.Empty, new ServiceMetrics().Own(model), clock, (arrival, reason) =>
            rejected.Add((arrival.Offset, reason)));
}
