using Confluent.Kafka;
using Microsoft.Extensions.Time.Testing;
using StreamCal.Contracts;
using StreamCal.Models.Loading;
using StreamCal.Models.Windows;
using StreamCal.Streaming.Checkpoints;
using StreamCal.Streaming.Memory;
using StreamCal.Streaming.Publishing;
using StreamCal.Streaming.Streams;

namespace StreamCal.Streaming.Tests.Publishing;

public sealed class PublisherTests : IDisposable
{
    private readonly HeldClock clock = new();
    private readonly List<ThresholdUpdate> published = [];
    private readonly Dictionary<Publisher, ModelStream> streams = [];
    private Pipeline pipeline;
    private Func<Message<byte[], byte[]>, bool> brokerRefuses = _ => false;
    private int offset;

    public PublisherTests() => pipeline = new Pipeline(clock);

    private IEnumerable<ThresholdUpdate> Solved => published.Where(update => update.Window.Size > 0);

    private UpdateBoard Board => pipeline.Get<UpdateBoard>();

    public void Dispose() => pipeline.Dispose();

    [Fact]
    public async Task It_solves_at_min_events_then_after_every_or_the_interval_and_never_without_news()
    {
        Publisher publisher = Open(Tiny.Model("""{"min-events":20,"every":10,"interval":"1m"}"""));

        foreach ((int events, int seconds) in new[] { (19, 600), (1, 0), (9, 59), (0, 1), (0, 600), (1, 0), (35, 0) })
        {
            Feed(publisher, events);
            clock.Advance(TimeSpan.FromSeconds(seconds));
            await Work(publisher);
        }

        Assert.Equal([0, 20, 29, 30, 65], published.Select(update => update.Sequence));
        clock.Advance(TimeSpan.FromSeconds(1));
        await Work(publisher);
        Assert.True(publisher.IsIdle);
    }

    [Fact]
    public async Task A_reload_discards_the_running_solve_and_sequence_still_grows()
    {
        Publisher publisher = Open(Tiny.Model());
        Feed(publisher, 100);
        await Work(publisher);
        Reload(publisher, Tiny.Model("""{"alpha":0.2}"""));
        await publisher.Start();

        Reload(publisher, Tiny.Model("""{"alpha":0.3}"""));
        publisher.Finish();
        await Work(publisher);

        Assert.Equal([(100, 0.1), (101, 0.3)], Solved.Select(update => (update.Sequence, update.Levels[0].Alpha)));
    }

    [Fact]
    public async Task The_starting_update_is_published_once_and_never_replaces_one_that_rests_on_events()
    {
        Open(Tiny.Model());
        Publisher second = Open(Tiny.Model());
        Assert.Equal((0, 0, null), Assert.Single(published.Select(update => (update.Sequence, update.Window.Size, update.NewestEvent))));
        Feed(second, 100);
        await Work(second);

        Publisher third = Open(Tiny.Model());
        Assert.Equal(2, published.Count);
        Reload(third, Tiny.Model(features: "x,z"));

        Assert.Equal((101, 0), (published[^1].Sequence, published[^1].Window.Size));
        Assert.Single(published.Select(update => update.Epoch).Distinct());
    }

    [Fact]
    public async Task A_rebuilt_deployment_starts_an_epoch_that_its_readers_follow()
    {
        Publisher before = Open(Tiny.Model());
        Feed(before, 100);
        await Work(before);
        clock.Advance(TimeSpan.FromSeconds(1));
        pipeline.Dispose();
        pipeline = new Pipeline(clock);

        Open(Tiny.Model());

        Assert.Equal((100, 0), (published[1].Sequence, published[2].Sequence));
        Assert.True(published[2].Supersedes(published[1]));
    }

    [Fact]
    public async Task A_solve_that_fails_is_logged_and_every_worker_shows_it_as_failing_until_one_succeeds()
    {
        Model model = Tiny.Model("""{"min-events":1,"window":1}""");
        WindowEntry unfit = new(new(new Core.WindowEvent(new float[5], new double[2], 0), 0), default);
        Publisher publisher = Open(model, ModelState.Empty with { Fingerprint = model.Schema.Fingerprint, Entries = [unfit] });

        await Work(publisher);

        Assert.Empty(Solved);
        Assert.Contains("Solving tiny failed", Assert.Single(pipeline.Log.Lines));
        Assert.Equal("failing", StatusElsewhere(model).Status);
        Feed(publisher, 1);
        clock.Advance(model.Settings.Interval);
        await Work(publisher);
        Assert.DoesNotContain(published[^1].Findings, finding => finding.Code == "solve-failed");
    }

    [Fact]
    public async Task Every_worker_hears_when_all_events_are_rejected_and_hears_it_once()
    {
        Publisher publisher = Open(Tiny.Model());

        for (int round = 0; round < 3; round++)
        {
            Enumerable.Range(100 * round, 100).ToList().ForEach(at => streams[publisher].Take(Tiny.Arrival("{oops", at)));
            clock.Advance(TimeSpan.FromSeconds(1));
            await Work(publisher);
        }

        Assert.Equal(2, published.Count);
        Assert.Equal(
            (published[0].Levels[0].Threshold, "events-discarded"), (published[1].Levels[0].Threshold, published[1].Findings[0].Code));
        Assert.Equal("degraded", StatusElsewhere(publisher.State.Model).Status);
    }

    [Fact]
    public async Task An_update_that_the_broker_refuses_is_that_models_failure()
    {
        Publisher publisher = Open(Tiny.Model());
        brokerRefuses = message => ThresholdUpdate.FromJson(message.Value).Window.Size > 0;

        Feed(publisher, 100);
        await Work(publisher);

        Assert.Equal("failing", StatusElsewhere(publisher.State.Model).Status);
        Assert.Contains("max.message.bytes", StatusElsewhere(publisher.State.Model).Reason);
    }

    [Fact]
    public async Task A_solve_that_cannot_fit_in_memory_fails_before_it_takes_any()
    {
        pipeline.Dispose();
        pipeline = new Pipeline(clock, memory: 1 << 20);
        Publisher publisher = Open(Tiny.Model("""{"method":"kernel"}"""));

        Feed(publisher, 1000);
        await Work(publisher);

        Assert.Empty(Solved);
        Assert.Contains("raise the memory limit", StatusElsewhere(publisher.State.Model).Reason);
    }

    [Theory]
    [InlineData(false, 3)]
    [InlineData(true, 2)]
    public async Task A_late_write_is_answered_with_another_update_but_a_second_reading_of_the_topic_is_not(bool isReread, int updates)
    {
        Publisher publisher = Open(Tiny.Model());
        Feed(publisher, 100);
        await Work(publisher);

        published.Take(isReread ? 2 : 1).ToList().ForEach(update => Board.Post(new() { Value = update.ToJson(), Headers = [] }));
        await Work(publisher);
        clock.Advance(TimeSpan.FromSeconds(5));
        await Work(publisher);

        Assert.Equal(updates, published.Count);
        Assert.Null(Board.Find("tiny").HiddenSince);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(101)]
    public async Task An_owner_answers_an_update_that_a_former_owner_wrote_over_its_own(long sequence)
    {
        Publisher publisher = Open(Tiny.Model());
        Feed(publisher, 100);
        await Work(publisher);

        ThresholdUpdate late = published[0] with { Sequence = sequence, Time = published[0].Time.AddSeconds(1) };
        Board.Post(new() { Value = late.ToJson(), Headers = [] });
        clock.Advance(TimeSpan.FromSeconds(5));
        await Work(publisher);

        Assert.Equal((sequence + 1, 100), (published[^1].Sequence, published[^1].Window.Size));
    }

    [Fact]
    public async Task A_worker_that_wakes_to_find_a_newer_update_drops_its_solve()
    {
        Publisher publisher = Open(Tiny.Model());
        Feed(publisher, 100);
        await publisher.Start();

        Board.Post(new() { Value = (published[0] with { Sequence = 500 }).ToJson(), Headers = [] });
        publisher.Finish();

        Assert.Empty(Solved);
    }

    [Fact]
    public async Task An_update_stands_only_while_it_is_recent_and_of_this_reservoir()
    {
        Publisher publisher = Open(Tiny.Model());
        Feed(publisher, 100);
        await Work(publisher);
        Assert.Equal(DateTimeOffset.UnixEpoch.AddSeconds(99), published[1].NewestEvent);
        var posting = new Posting(published[1] with { Status = UpdateStatus.Ok }, []);

        string After(int minutes, Model model) =>
            ModelStatus.Of(model, posting, null, published[1].NewestEvent.Value.AddMinutes(minutes)).Status;

        Assert.Equal(["ok", "stale", "waiting"], [After(15, Tiny.Model()), After(16, Tiny.Model()), After(0, Tiny.Model(features: "x,z"))]);
    }

    [Fact]
    public async Task Solves_that_run_long_make_way_for_the_next_model()
    {
        var queue = new SolveQueue(pipeline.Get<MemoryBudget>(), clock);
        Publisher[] slow = [.. Enumerable.Range(0, Environment.ProcessorCount).Select(at => Open(Tiny.Model(name: $"slow{at}")))];
        Publisher quick = Open(Tiny.Model(name: "quick"));
        foreach (Publisher publisher in slow.Append(quick))
        {
            Feed(publisher, 100);
            queue.Offer(publisher);
        }

        using IDisposable hold = clock.Hold(slow.Length);
        queue.Tick(isBehind: false);
        Assert.True(quick.IsDue);
        await Eventually.True(() => clock.Held == slow.Length);
        clock.Advance(TimeSpan.FromSeconds(1));
        await Eventually.True(() =>
        {
            queue.Tick(isBehind: false);
            return Solved.Any();
        });

        Assert.Equal("quick", Assert.Single(Solved).Model);
    }

    [Fact]
    public void Large_solves_run_only_as_many_at_a_time_as_there_is_memory_for_and_small_ones_pass_them()
    {
        Publisher[] large =
            [.. Enumerable.Range(0, 4).Select(at => Open(Tiny.Model("""{"method":"kernel","window":3000}""", name: $"l{at}")))];
        Array.ForEach(large, publisher => Feed(publisher, 3000));
        Publisher small = Open(Tiny.Model());
        Feed(small, 100);
        var queue = new SolveQueue(new MemoryBudget(3 * ((2 * large[0].SolveBytes) + 1)), clock);
        Array.ForEach([.. large, small], queue.Offer);

        clock.AutoAdvanceAmount = TimeSpan.FromSeconds(1);
        queue.Tick(isBehind: false);

        Assert.Equal([false, false, true, true, false], large.Append(small).Select(publisher => publisher.IsDue));
        Array.ForEach(large, publisher => publisher.Dispose());
    }

    private static async Task Work(Publisher publisher)
    {
        if (publisher.Start() is { } solve)
        {
            await Task.WhenAny(solve);
            publisher.Finish();
        }

        publisher.Tick();
    }

    private ModelStatus StatusElsewhere(Model model) => ModelStatus.Of(model, Board.Find(model.Name), owner: null, clock.GetUtcNow());

    private void Feed(Publisher publisher, int events)
    {
        streams[publisher].Feed(Enumerable.Range(offset, events));
        offset += events;
    }

    private void Reload(Publisher publisher, Model model)
    {
        streams[publisher].Follow(Pipeline.Versions(model));
        publisher.FollowReload();
    }

    private Publisher Open(Model model, ModelState saved = null)
    {
        ModelStream stream = pipeline.Restore(saved is null ? null : new() { [model.Name] = saved }, model);
        Publisher publisher = pipeline.Get<PublisherFactory>().Create(stream.Only(), message =>
        {
            if (brokerRefuses(message))
            {
                return Task.FromResult(new Error(ErrorCode.MsgSizeTooLarge));
            }

            published.Add(ThresholdUpdate.FromJson(message.Value));
            Board.Post(message);
            return Task.FromResult<Error>(null);
        });
        streams[publisher] = stream;
        return publisher;
    }

    /// <summary>A solve asks the time of day as it ends, so this can hold the next few solves open.</summary>
    private sealed class HeldClock : FakeTimeProvider, IDisposable
    {
        private readonly TaskCompletionSource released = new();
        private int toHold;
        private int held;

        public int Held => Volatile.Read(ref held);

        public override long GetTimestamp() => base.GetUtcNow().UtcTicks;

        public override DateTimeOffset GetUtcNow()
        {
            if (Interlocked.Decrement(ref toHold) >= 0)
            {
                Interlocked.Increment(ref held);
                released.Task.Wait();
            }

            return base.GetUtcNow();
        }

        public HeldClock Hold(int solves)
        {
            toHold = solves;
            return this;
        }

        public void Dispose() => released.TrySetResult();
    }
}
