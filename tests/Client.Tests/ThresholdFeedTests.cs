using System.Collections.Concurrent;
using StreamCal.Client.Following;
using StreamCal.Contracts;
using StreamCal.Worker.Broker;
using static StreamCal.Client.Tests.Updates;

namespace StreamCal.Client.Tests;

public sealed class ThresholdFeedTests : IAsyncDisposable
{
    private readonly EmbeddedBroker broker = new();
    private readonly CancellationTokenSource stop = new();
    private readonly ConcurrentQueue<long> received = new();
    private readonly ConcurrentQueue<string> warnings = new();
    private Task running = Task.CompletedTask;

    [Fact]
    public async Task A_missing_topic_is_not_created_and_is_read_once_it_exists()
    {
        Task caughtUp = Start().CatchUpAsync();
        await Eventually.True(() => warnings.Any(warning => warning.Contains("Unknown topic")));
        Assert.False(caughtUp.IsCompleted);

        await PublishAsync(broker.Address, Update(1));

        await Eventually.True(() => caughtUp.IsCompleted && received.Contains(1));
    }

    [Fact]
    public async Task A_catch_up_covers_all_that_was_published_before_it_through_outages()
    {
        broker.CreateTopic(Topics.Thresholds, 4);
        ThresholdFeed feed = Start();
        for (int sequence = 1; sequence <= 3; sequence++)
        {
            await PublishAsync(broker.Address, Update(sequence) with { Model = $"m{sequence}" });
            await feed.CatchUpAsync().WaitAsync(TimeSpan.FromMinutes(2), TestContext.Current.CancellationToken);
            Assert.Equal(Enumerable.Range(1, sequence).Select(each => (long)each), received.Distinct().Order());

            broker.GoDown();
            broker.ComeUp();
        }
    }

    [Fact]
    public async Task A_catch_up_does_not_wait_behind_an_idle_fetch()
    {
        broker.CreateTopic(Topics.Thresholds, 1);
        await PublishAsync(broker.Address, Update(1));
        ThresholdFeed feed = Start(("fetch.wait.max.ms", "290000"), ("socket.timeout.ms", "300000"));
        await Eventually.True(() => !received.IsEmpty);

        Task caughtUp = feed.CatchUpAsync();

        await Eventually.True(() => caughtUp.IsCompleted);
    }

    [Fact]
    public async Task A_failed_fetch_is_warned_of_and_reading_goes_on()
    {
        broker.CreateTopic(Topics.Thresholds, 1);
        broker.FailNext(KafkaRequest.Fetch, Confluent.Kafka.ErrorCode.OffsetOutOfRange, 1);
        await PublishAsync(broker.Address, Update(1));

        Start();

        await Eventually.True(() => received.Contains(1));
        Assert.Contains(warnings, warning => warning.Contains("out of range"));
    }

    [Fact]
    public void A_setting_that_librdkafka_refuses_fails_the_start() =>
        Assert.Throws<ArgumentException>(() => Start(("fetch.wait.max.ms", "x")));

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await running;
        stop.Dispose();
        broker.Dispose();
    }

    private ThresholdFeed Start(params (string Key, string Value)[] settings)
    {
        Dictionary<string, string> config = settings.Append(("bootstrap.servers", broker.Address)).ToDictionary();
        var feed = new ThresholdFeed(
            config, Topics.Thresholds, message => received.Enqueue(ThresholdUpdate.FromJson(message.Value).Sequence), warnings.Enqueue);
        running = feed.RunAsync(stop.Token);
        return feed;
    }
}
