using Microsoft.Extensions.Time.Testing;
using StreamCal.Streaming.Ingest;
using StreamCal.Streaming.Streams;

namespace StreamCal.Streaming.Tests.Streams;

public sealed class ModelStreamTests : IDisposable
{
    private readonly FakeTimeProvider clock = new();
    private readonly Pipeline pipeline;

    public ModelStreamTests() => pipeline = new Pipeline(clock, memory: 16 * (20L << 20));

    private List<(long Offset, string Reason)> Rejected => pipeline.Rejected;

    public void Dispose() => pipeline.Dispose();

    [Fact]
    public void A_replay_counts_once_even_when_it_is_longer_than_the_window()
    {
        ModelStream stream = pipeline.Open(Tiny.Model("""{"window":10}"""));

        stream.Feed([.. Enumerable.Range(0, 50), .. Enumerable.Range(5, 60)]);

        Assert.Equal((65, 10), (stream.Only().Window.Counted, stream.Only().Window.Count));
    }

    [Fact]
    public void An_input_topic_that_was_made_again_is_not_taken_for_a_replay()
    {
        ModelStream stream = pipeline.Open(Tiny.Model());
        stream.Feed(Enumerable.Range(0, 50));

        stream.Take(Tiny.Arrival(Tiny.Event(0), 0) with { Stamp = 1000 });
        stream.Take(Tiny.Arrival(Tiny.Event(1), 1) with { Stamp = 1000 });

        Assert.Equal(52, stream.Only().Window.Counted);
    }

    [Fact]
    public void An_id_counts_once_while_it_is_in_the_window()
    {
        ModelStream stream = pipeline.Open(Tiny.Model("""{"window":2}"""));

        foreach ((int at, char id) in "abacca".Index())
        {
            stream.Take(Tiny.Arrival(Tiny.Event(at, $"\"id\":\"{id}\","), at));
        }

        Assert.Equal(
            (4, "ca"), (stream.Only().Window.Counted, string.Concat(stream.Only().Window.Snapshot().Select(entry => entry.Item.Event.Id))));
    }

    [Fact]
    public void Age_drops_old_and_late_events_and_a_time_in_the_future_drops_none()
    {
        ModelStream stream = pipeline.Open(Tiny.Model("""{"max-age":"10s"}"""));
        stream.Feed(Enumerable.Range(100, 30));

        stream.Take(Tiny.Arrival(Tiny.Event(0, "\"time\":5,"), 130));
        stream.Take(Tiny.Arrival(Tiny.Event(0, "\"time\":\"2999-01-01\","), 131));

        Assert.Equal(
            [.. Enumerable.Range(121, 9), 131], stream.Only().Window.Snapshot().Select(entry => (int)entry.Time.ToUnixTimeSeconds()));
    }

    [Fact]
    public void A_backfill_of_expired_events_neither_enters_the_window_nor_makes_it_look_fresh()
    {
        ModelStream stream = pipeline.Open(Tiny.Model("""{"window":5,"max-age":"10s"}"""));
        stream.Feed([100, 101]);

        Enumerable.Range(102, 20).ToList().ForEach(at => stream.Take(Tiny.Arrival(Tiny.Event(at, "\"time\":5,"), at)));

        Assert.Equal(
            (2, 2, 101), (stream.Only().Window.Counted, stream.Only().Window.Count, stream.Only().Window.NewestArrival.ToUnixTimeSeconds()));
    }

    [Theory]
    [InlineData("x,y", 5)]
    [InlineData("x,z", 0)]
    public void A_reload_keeps_the_window_only_if_the_columns_are_the_same(string features, int kept)
    {
        ModelStream stream = pipeline.Open(Tiny.Model());
        stream.Feed(Enumerable.Range(0, 20));

        stream.Follow(Pipeline.Versions(Tiny.Model("""{"window":5}""", features)));

        Assert.Equal((20, kept), (stream.Only().Window.Counted, stream.Only().Window.Count));
    }

    [Fact]
    public void Halves_pair_in_either_order_and_across_a_checkpoint()
    {
        ModelStream before = pipeline.Open(Tiny.Model());
        before.Take(Tiny.Half("r", isRequest: true, 0));
        before.Take(Tiny.Half("s", isRequest: false, 1));
        before.Take(Tiny.Half("s", isRequest: false, 2));

        ModelStream after = pipeline.Restore(Pipeline.Saved(before), Tiny.Model());
        after.Take(Tiny.Half("s", isRequest: true, 3));
        after.Take(Tiny.Half("r", isRequest: false, 4));

        Assert.Equal(["s", "s/1", "r", "r/1"], after.Only().Window.Snapshot().Select(entry => entry.Item.Event.Id));
        Assert.Empty(Rejected);
    }

    [Fact]
    public void A_half_from_a_models_own_topic_still_names_it_after_a_checkpoint()
    {
        ModelStream before = pipeline.Open(Tiny.Model());
        before.Take(Tiny.Half("r", isRequest: true, 0) with { Topic = "scoring.log" });

        ModelStream after = pipeline.Restore(Pipeline.Saved(before), Tiny.Model());

        Assert.Equal("scoring.log", after.Save().Single().Snapshot.State.Halves.Single().Topic);
    }

    [Fact]
    public void A_half_that_never_pairs_is_rejected_after_its_timeout()
    {
        ModelStream stream = pipeline.Open(Tiny.Model());
        stream.Take(Tiny.Half("r", isRequest: true, 7));

        clock.Advance(TimeSpan.FromSeconds(299));
        stream.GiveUpOnOldHalves();
        Assert.Empty(Rejected);
        clock.Advance(TimeSpan.FromSeconds(1));
        stream.GiveUpOnOldHalves();

        Assert.Equal(7, Assert.Single(Rejected).Offset);
        Assert.Contains("got no response", Rejected[0].Reason);
    }

    [Fact]
    public void Halves_that_wait_take_bounded_memory()
    {
        ModelStream stream = pipeline.Open(Tiny.Model());
        string body = $$"""{"instances":[[1,2]],"padding":"{{new string('x', 500_000)}}"}""";

        for (int at = 0; at < 50; at++)
        {
            stream.Take(Tiny.Half($"{at}", isRequest: true, at, body));
        }

        Arrival[] waiting = Pipeline.Saved(stream)["tiny"].Halves;
        Assert.InRange(waiting.Sum(half => half.Size), 1, WaitingHalves.MaxBytes);
        Assert.Equal(Enumerable.Range(0, 50)
            .Select(at => (long)at), [.. Rejected.Select(each => each.Offset), .. waiting.Select(half => half.Offset)]);
    }

    [Fact]
    public void The_halves_of_all_models_share_one_bound_and_a_model_with_few_keeps_them()
    {
        ModelStream[] streams = [.. "abc".Select(name => pipeline.Open(Tiny.Model(name: $"{name}")))];
        string body = $$"""{"instances":[[1,2]],"padding":"{{new string('x', 500_000)}}"}""";
        streams[0].Take(Tiny.Half("few", isRequest: true, 0));

        for (int at = 1; at < 40; at++)
        {
            streams[1].Take(Tiny.Half($"{at}", isRequest: true, at, body));
            streams[2].Take(Tiny.Half($"{at}", isRequest: true, at, body));
            streams[0].GiveUpOnOldHalves();
        }

        Assert.InRange(streams.Sum(stream => Pipeline.Saved(stream)[stream.Name].Halves.Sum(half => half.Size)), 15 << 20, 20 << 20);
        Assert.True(streams[0].HasWaitingHalves);
    }

    [Fact]
    public void Whatever_a_message_causes_is_its_rejection()
    {
        Assert.Contains("OutOfMemoryException", Rejections.ReasonFor(Activator.CreateInstance<OutOfMemoryException>()));
        ModelStream stream = pipeline.Open(Tiny.Model());

        // No decoder expects a header without a value, so this stands for a bug of ours.
        stream.Take(Tiny.Arrival(Tiny.Event(0), 0) with { Headers = [("ce_type", null)] });
        stream.Feed([1]);

        Assert.Contains("ArgumentNullException", Assert.Single(Rejected).Reason);
        Assert.Equal(1, stream.Only().Window.Count);
    }

    [Theory]
    [InlineData("\"id\":\"e\",", 0, "repeated", "has come before")]
    [InlineData("\"id\":\"e\",", 1, "repeated", "Give each prediction its own")]
    [InlineData("\"time\":5,", 0, "expired", "max-age")]
    public void No_event_is_dropped_without_a_count_and_its_cause(string fields, int content, string outcome, string cause)
    {
        ModelStream stream = pipeline.Open(Tiny.Model("""{"max-age":"10s"}"""));
        stream.Take(Tiny.Arrival(Tiny.Event(0, "\"id\":\"e\","), 100));

        stream.Take(Tiny.Arrival(Tiny.Event(content, fields), 101));

        Assert.Equal(1, pipeline.Metric("events_total", outcome));
        Assert.Contains(cause, Assert.Single(pipeline.Log.Lines));
    }
}
