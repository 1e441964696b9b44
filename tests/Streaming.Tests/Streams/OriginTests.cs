using StreamCal.Streaming.Streams;

namespace StreamCal.Streaming.Tests.Streams;

/// <summary>What is a repeat, and what is a replay that somebody asked for.</summary>
public sealed class OriginTests : IDisposable
{
    private readonly Pipeline pipeline = new();
    private ModelStream stream;

    public OriginTests()
    {
        stream = pipeline.Open(Tiny.Model());
        Read(session: 1, committed: 0, from: 0, to: 50);
        stream.Session(1, committed: 40);
    }

    private long Counted => stream.Only().Window.Counted;

    public void Dispose() => pipeline.Dispose();

    [Fact]
    public void What_a_crash_repeats_counts_once_and_the_log_says_why()
    {
        Read(session: 2, committed: 40, from: 40, to: 60);

        Assert.Equal((60, 10), (Counted, pipeline.Metric("events_total", "repeated")));
        Assert.Contains(pipeline.Log.Lines, line => line.Contains("offset 40: That offset is counted already"));
    }

    [Fact]
    public void A_rewind_counts_again_but_a_crash_during_it_does_not()
    {
        Read(session: 2, committed: 10, from: 10, to: 30);
        stream = pipeline.Restore(Pipeline.Saved(stream), Tiny.Model());
        Read(session: 3, committed: 10, from: 10, to: 50);

        Assert.Equal(90, Counted);
        Assert.Single(pipeline.Log.Lines, line => line.Contains("was rewound"));
    }

    [Fact]
    public void A_router_that_wakes_from_a_freeze_is_no_rewind()
    {
        Read(session: 2, committed: 50, from: 50, to: 60);

        Read(session: 1, committed: 0, from: 45, to: 55);

        Assert.Equal(60, Counted);
    }

    [Fact]
    public void Another_topic_has_offsets_of_its_own_even_after_a_checkpoint()
    {
        stream = pipeline.Restore(Pipeline.Saved(stream), Tiny.Model());

        Read(session: 2, committed: 0, from: 0, to: 20, topic: "moved");
        Read(session: 3, committed: 40, from: 40, to: 55);

        Assert.Equal(75, Counted);
    }

    [Fact]
    public void A_topic_that_was_made_again_counts_whatever_its_timestamps()
    {
        stream.Take(Tiny.Arrival(Tiny.Event(50), 50) with { Topic = "in", Stamp = long.MaxValue });
        stream.Session(2, committed: 0, isNewLog: true);

        Read(session: 2, committed: 0, from: 0, to: 5);

        Assert.Equal(56, Counted);
    }

    [Fact]
    public void Marks_of_release_1_know_no_commits_so_an_upgrade_is_no_rewind()
    {
        stream = pipeline.Open(Tiny.Model());
        stream.Feed(Enumerable.Range(0, 50));
        stream = pipeline.Restore(
            Pipeline.Saved(stream).ToDictionary(each => each.Key, each => each.Value with { Extension = null }), Tiny.Model());

        Read(session: 9, committed: 0, from: 0, to: 60, topic: Contracts.Topics.Predictions);

        Assert.Equal(60, Counted);
    }

    [Fact]
    public void Events_without_ids_at_one_offset_of_many_partitions_get_their_own_draws()
    {
        stream = pipeline.Open(Tiny.Model());

        for (int partition = 0; partition < 64; partition++)
        {
            stream.Take(Tiny.Arrival(Tiny.Event(0), 7) with { Partition = partition });
        }

        double[] draws = [.. stream.Only().Window.Snapshot().Select(entry => entry.Item.Event.Draw)];
        Assert.Equal(64, draws.Distinct().Count());
        Assert.InRange(draws.Average(), 0.38, 0.62);
    }

    private void Read(long session, long committed, int from, int to, string topic = "in")
    {
        stream.Session(session, committed, topic: topic);
        for (int at = from; at < to; at++)
        {
            stream.Take(Tiny.Arrival(Tiny.Event(at), at) with { Topic = topic });
        }
    }
}
