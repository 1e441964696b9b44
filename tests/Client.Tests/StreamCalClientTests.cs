using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using StreamCal.Contracts;
using static StreamCal.Client.Tests.Updates;

namespace StreamCal.Client.Tests;

public class StreamCalClientTests
{
    private readonly FakeTimeProvider clock = new(Stored.Time);

    [Fact]
    public void Before_the_first_update_the_set_holds_every_label()
    {
        PredictionSet set = New().Predict([0.1, 0.7, 0.2]);

        Assert.Equal(["b", "c", "a"], set.Labels);
        Assert.Equal((null, null), (set.Update, set.Age));
    }

    [Fact]
    public void Old_updates_on_the_topic_are_never_in_force()
    {
        var client = new StreamCalClient(Options("unused"), clock, NullLogger.Instance);
        client.Follower.Receive(Message(Update(1, 0.5)));
        client.Follower.Receive(Message(Update(2, 0.5)));
        Assert.Equal((null, false), (client.Update, client.FirstUpdate.IsCompleted));

        client.Follower.CatchUp();

        Assert.Equal((2, true), (client.Update.Sequence, client.FirstUpdate.IsCompleted));
    }

    [Fact]
    public void Classes_are_matched_by_name_and_the_set_says_how_old_its_threshold_is()
    {
        StreamCalClient client = New();
        client.Follower.Receive(Message(
            Update(1, 0) with { Classes = ["c", "a", "b"], Levels = [Stored.Levels[0] with { ClassThresholds = [null, 0.1, 0.5] }] }));
        clock.Advance(TimeSpan.FromMinutes(3));

        PredictionSet set = client.Predict([0.4, 0.6, 0]);

        Assert.Equal([(1, "b"), (2, "c")], set.Indices.Zip(set.Labels));
        Assert.Equal(TimeSpan.FromMinutes(3), set.Age);
    }

    [Fact]
    public void An_update_that_is_stale_foreign_or_unusable_changes_nothing()
    {
        StreamCalClient client = New();
        client.Follower.Receive(Message(Update(5, 0.5)));

        Array.ForEach([Update(5, 1), Update(4, 1), Update(6, 1) with { Model = "other" }, Update(7, 1) with { Classes = ["a", "b", "z"] }],
            each => client.Follower.Receive(Message(each)));
        client.Follower.Receive(new() { Key = "m"u8.ToArray(), Value = "{"u8.ToArray() });

        Assert.Equal(["a"], client.Predict([0.6, 0.3, 0.1]).Labels);
    }

    [Theory]
    [InlineData(false, "")]
    [InlineData(true, "a")]
    public void An_empty_set_can_keep_the_top_label(bool keep, string labels)
    {
        StreamCalClient client = New(keep);
        client.Follower.Receive(Message(Update(1, 0.5)));

        Assert.Equal(labels, string.Concat(client.Predict([0.34, 0.33, 0.33]).Labels));
    }

    [Fact]
    public void What_is_not_probabilities_is_refused_even_before_the_first_update()
    {
        Assert.Throws<ArgumentException>(() => New().Predict([2.0, -1, 0]));
        Assert.Throws<ArgumentException>(() => New().Predict([0.5, 0.5]));
    }

    [Fact]
    public void Each_set_agrees_with_its_own_update_while_updates_pour_in()
    {
        StreamCalClient client = New();
        client.Follower.Receive(Message(Update(1, 1)));

        Parallel.Invoke(
            () => Enumerable.Range(2, 2000).ToList()
                .ForEach(sequence => client.Follower.Receive(Message(Update(sequence, sequence % 2)))),
            () => Parallel.For(0, 50_000, _ =>
            {
                PredictionSet set = client.Predict([0.6, 0.3, 0.1]);
                Assert.Equal(set.Update.Sequence % 2 * 3, set.Labels.Count);
            }));
    }

    [Fact]
    public void Age_goes_by_the_newest_event_and_not_by_the_solve()
    {
        StreamCalClient client = New();
        client.Follower.Receive(Message(Update(1) with { NewestEvent = Stored.Time.AddDays(-3) }));
        Assert.Equal(TimeSpan.FromDays(3), client.Predict([1.0, 0, 0]).Age);

        Message<byte[], byte[]> fromVersionOne = Message(Update(2));
        long milliseconds = Stored.Time.AddDays(-2).ToUnixTimeMilliseconds();
        fromVersionOne.Headers = new() { { "streamcal-newest-event", Encoding.UTF8.GetBytes($"{milliseconds}") } };
        client.Follower.Receive(fromVersionOne);

        Assert.Equal(TimeSpan.FromDays(2), client.Predict([1.0, 0, 0]).Age);
    }

    [Fact]
    public void The_starting_update_is_used_and_its_findings_come_with_the_set()
    {
        StreamCalClient client = New();
        Assert.Empty(client.Predict([0.6, 0.3, 0.1]).Findings);

        Finding finding = new() { Code = "code", Message = "Why." };
        client.Follower.Receive(Message(Update(0) with { Window = new() { Size = 0 }, Findings = [finding] }));

        PredictionSet set = client.Predict([0.6, 0.3, 0.1]);
        Assert.Equal(("a", "code"), (set.Labels.Single(), set.Findings.Single().Code));
    }

    [Fact]
    public void A_client_without_a_version_takes_no_versions_update_and_says_so_once()
    {
        var log = new WarningList();
        var client = new StreamCalClient(Options("unused"), clock, log);
        client.Follower.CatchUp();

        client.Follower.Receive(Message(Update(1) with { Model = "m@v1" }));
        client.Follower.Receive(Message(Update(2) with { Model = "m@v1" }));

        Assert.Null(client.Update);
        Assert.Contains("Set the option Version", Assert.Single(log));
    }

    [Fact]
    public void A_label_needs_an_id_and_known_classes()
    {
        Assert.Throws<ArgumentException>(() => New().LogLabel("", "a"));
        Assert.Throws<ArgumentException>(() => New().LogLabel("e1", "z"));
        Assert.Throws<ArgumentException>(() => New().LogLabel("e1", "a", ["z"]));
    }

    [Fact]
    public void Sets_are_the_golden_ones()
    {
        JsonNode vectors = JsonNode.Parse(File.ReadAllBytes(Repository.PathOf("tests/data/sets/vectors.json")));

        Assert.All(vectors["draws"].AsArray(), each => Assert.Equal((double)each["draw"], Draw.FromId((string)each["id"])));
        Assert.NotEmpty(vectors["cases"].AsArray());
        Assert.All(vectors["cases"].AsArray(), each =>
        {
            ThresholdUpdate update = ThresholdUpdate.FromJson(Encoding.UTF8.GetBytes(each["update"].ToJsonString()));
            var options = new StreamCalOptions
            {
                Brokers = "unused",
                Model = update.Model,
                Classes = update.Classes,
                Alpha = (double?)each["alpha"],
                KeepTopLabel = (bool)each["keepTopLabel"],
            };
            var client = new StreamCalClient(options, clock, NullLogger.Instance);
            client.Follower.Receive(Message(update));
            client.Follower.CatchUp();
            Assert.All(each["events"].AsArray(), row => Assert.Equal(
                row["set"].Deserialize<string[]>(),
                client.PredictForSegment(row["probabilities"].Deserialize<double[]>(), (string)row["segment"], (string)row["id"]).Labels));
        });
    }

    private static StreamCalOptions Options(string brokers, bool keep = false) =>
        new() { Brokers = brokers, Model = "m", Classes = ["a", "b", "c"], KeepTopLabel = keep };

    private StreamCalClient New(bool keep = false)
    {
        var client = new StreamCalClient(Options("unused", keep), clock, NullLogger.Instance);
        client.Follower.CatchUp();
        return client;
    }

    private sealed class WarningList : List<string>, ILogger
    {
        public IDisposable BeginScope<TState>(TState state) => null;

        public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception exception, Func<TState, Exception, string> formatter) =>
            Add(formatter(state, exception));
    }
}
