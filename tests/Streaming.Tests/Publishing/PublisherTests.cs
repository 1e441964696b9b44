using Microsoft.Extensions.Time.Testing;
using StreamCal.Contracts;
using StreamCal.Models.Loading;
using StreamCal.Models.Windows;
using StreamCal.Streaming.Catalogues;
using StreamCal.Streaming.Checkpoints;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Publishing;
using StreamCal.Streaming.Windows;
using StreamCal.Worker.Monitoring;

namespace StreamCal.Streaming.Tests.Publishing;

public class PublisherTests
{
    private readonly FakeTimeProvider clock = new();
    private readonly List<ThresholdUpdate> published = [];
    private readonly ListLogger log = new();
    private int offset;

    [Fact]
    public async Task It_solves_at_min_events_then_after_every_or_the_interval_and_never_without_news()
    {
        using Publisher publisher = Open(Tiny.Model("""{"min-events":20,"every":10,"interval":"1m"}"""));

        foreach ((int events, int seconds) in new[] { (19, 600), (1, 0), (9, 59), (0, 1), (0, 600), (1, 0), (35, 0) })
        {
            Feed(publisher, events);
            clock.Advance(TimeSpan.FromSeconds(seconds));
            await SolveIfDue(publisher);
        }

        Assert.Equal([20, 29, 30, 65], published.Select(update => update.Sequence));
    }

    [Fact]
    public async Task A_reload_discards_the_running_solve_and_sequence_still_grows()
    {
        using Publisher publisher = Open(Tiny.Model());
        Feed(publisher, 100);
        await SolveIfDue(publisher);
        publisher.Switch(Tiny.Model("""{"alpha":0.2}"""));
        await publisher.Start();

        publisher.Switch(Tiny.Model("""{"alpha":0.3}"""));
        publisher.Finish();
        await SolveIfDue(publisher);

        Assert.Equal([(100, 0.1), (101, 0.3)], published.Select(update => (update.Sequence, update.Levels[0].Alpha)));
    }

    [Fact]
    public async Task A_solve_that_fails_is_logged_and_shown_as_failing()
    {
        Model model = Tiny.Model("""{"min-events":1}""");
        WindowEntry unfit = new(new(new Core.WindowEvent(new float[5], new double[2], 0), 0), default);
        using Publisher publisher = Open(model, ModelState.Empty with { Fingerprint = model.Schema.Fingerprint, Entries = [unfit] });

        await SolveIfDue(publisher);

        Assert.Empty(published);
        Assert.Contains("Solving tiny failed", Assert.Single(log.Lines));
        Assert.Equal("failing", ModelStatus.Of(model, null, publisher.Window.Monitor, clock.GetUtcNow()).Status);
    }

    [Fact]
    public async Task An_update_stands_only_while_it_is_recent_and_of_this_reservoir()
    {
        using Publisher publisher = Open(Tiny.Model());
        Feed(publisher, 100);
        await SolveIfDue(publisher);
        var posting = new Posting(published[0] with { Status = UpdateStatus.Ok }, clock.GetUtcNow(), []);

        string After(int minutes, Model model) => ModelStatus.Of(model, posting, null, clock.GetUtcNow().AddMinutes(minutes)).Status;

        Assert.Equal(["ok", "stale", "waiting"], [After(15, Tiny.Model()), After(16, Tiny.Model()), After(0, Tiny.Model(features: "x,z"))]);
    }

    [Fact]
    public async Task Solves_that_run_long_make_way_for_the_next_model()
    {
        var queue = new SolveQueue(clock);
        using var stuck = new ManualResetEventSlim();
        var slow = new StuckClock(stuck);
        Publisher[] publishers = [.. Enumerable.Range(0, Environment.ProcessorCount)
            .Select(_ => Open(Tiny.Model(), time: slow)), Open(Tiny.Model(name: "quick"))];
        foreach (Publisher publisher in publishers)
        {
            Feed(publisher, 100);
            queue.Offer(publisher);
        }

        queue.Tend(isBehind: false);
        Assert.True(publishers[^1].IsDue);
        clock.Advance(TimeSpan.FromSeconds(1));
        await Eventually.True(() =>
        {
            queue.Tend(isBehind: false);
            return published.Count > 0;
        });

        Assert.Equal("quick", Assert.Single(published).Model);
        stuck.Set();
    }

    private static async Task SolveIfDue(Publisher publisher)
    {
        if (publisher.Start() is { } solve)
        {
            await Task.WhenAny(solve);
            publisher.Finish();
        }
    }

    private void Feed(Publisher publisher, int events)
    {
        for (int end = offset + events; offset < end; offset++)
        {
            publisher.Window.Take(Tiny.Arrival(Tiny.Event(offset), offset));
        }
    }

    private Publisher Open(Model model, ModelState saved = null, TimeProvider time = null)
    {
        var parts = new ServiceParts(
            new(new KafkaSettings("", new Dictionary<string, string>())), new Catalogue(model), new(() => { }, log), time ?? clock, log);
        var window = new ModelWindow(model, saved ?? ModelState.Empty, parts.Metrics.Own(model), clock, (_, reason) => Assert.Fail(reason));
        return new Publisher(window, parts, message =>
        {
            published.Add(ThresholdUpdate.FromJson(message.Value));
            return Task.CompletedTask;
        });
    }

    /// <summary>A solve asks the time of day as it ends, and nothing else here does, so this holds each solve open.</summary>
    private sealed class StuckClock(ManualResetEventSlim release) : TimeProvider
    {
        public override DateTimeOffset GetUtcNow()
        {
            release.Wait();
            return base.GetUtcNow();
        }
    }
}
