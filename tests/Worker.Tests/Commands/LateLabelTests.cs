using Confluent.Kafka;
using StreamCal.Contracts;
using StreamCal.Worker.Broker;

namespace StreamCal.Worker.Tests.Commands;

public sealed class LateLabelTests : IDisposable
{
    private const long Epoch = 1_780_000_000;

    private static readonly string[] Lines = File.ReadAllLines(Repository.SampleEvents);
    private static readonly string[] Steady = Lines[1..1001];

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Labels_are_used_from_their_time_and_show_what_features_cannot()
    {
        string Label(int at) => $"{IdOf(at)},{(at % 3 == 0 ? "cotton-crop" : TruthOf(at))},{Epoch + at + 500}";
        string labels = Labels(Enumerable.Range(0, 700).Reverse().Select(Label));

        ThresholdUpdate[] plain = (await Calibrate("--json")).Updates;
        ThresholdUpdate[] updates = (await Calibrate("--json", "--labels", labels)).Updates;

        Assert.Equal([250, 500, 750, 1000, 1001], updates.Select(update => update.Sequence));
        Assert.Equal([null, null, 250, 500, 700], updates.Select(update => update.Levels[0].Measured?.Labels));
        Assert.Equal(plain[1].Levels[0].Threshold, updates[1].Levels[0].Threshold);
        Assert.Equal((UpdateStatus.Ok, UpdateStatus.Degraded), (plain[3].Status, updates[3].Status));
        Assert.Equal("labels-disagree", updates[3].Findings[0].Code);
        Assert.InRange(updates[3].Levels[0].Measured.Coverage, 0.58, 0.7);
        Assert.True(updates[3].Levels[0].MeanSetSize > plain[3].Levels[0].MeanSetSize + 1);
    }

    [Fact]
    public async Task Labels_that_cannot_be_used_are_each_explained()
    {
        string good = $"{IdOf(0)},{TruthOf(0)},";
        string labels = Labels([good, good, "nobody,red-soil,", $"{IdOf(1)},sand,", $"{IdOf(900)},red-soil,{Epoch}"]);

        Run run = await Calibrate("--labels", labels);

        Assert.Contains("Measured by the newest 2 labels", run.Output);
        Assert.Contains("line 5: 'sand' is not a class", run.Errors);
        Assert.Contains("Labels that found no event: 1.", run.Errors);
        Assert.Contains("Labels that repeat an id, and count once: 1.", run.Errors);
    }

    [Fact]
    public async Task A_label_after_the_wait_finds_no_event()
    {
        string labels = Labels([$"{IdOf(0)},red-soil,{Epoch + 60}", $"{IdOf(1)},red-soil,{Epoch + 62}"]);

        Run run = await Calibrate("--json", "--label-wait", "1m", "--labels", labels);

        Assert.Equal(1, run.Updates[^1].Levels[0].Measured.Labels);
        Assert.Contains("found no event: 1.", run.Errors);
    }

    [Fact]
    public async Task Send_puts_each_good_label_on_the_input_topic_after_the_events()
    {
        using var broker = new EmbeddedBroker();
        broker.CreateTopic(Topics.Predictions, 1);
        string events = folder.Write("events.csv", string.Join('\n', Lines[..2]));
        string labels = Labels([$"e1,red-soil,{Epoch}", ",red-soil,"]);

        Run run = await Run.Of("send", "--brokers", broker.Address, "--model", "m", "--events", events, "--labels", labels);

        Assert.Matches(@"Sent 1 events for m[\s\S]*Sent 1 labels for m", run.Output);
        Assert.Contains("line 3: The id is missing", run.Errors);
        var config = new ConsumerConfig { BootstrapServers = broker.Address, GroupId = "test" };
        using IConsumer<string, string> consumer = new ConsumerBuilder<string, string>(config).Build();
        consumer.Assign(new TopicPartitionOffset(Topics.Predictions, 0, 1));
        Assert.Equal(
            """{"model":"m","id":"e1","label":"red-soil","time":"2026-05-28T20:26:40Z"}""",
            consumer.Consume(TestContext.Current.CancellationToken).Message.Value);
    }

    [Fact]
    public async Task Flags_that_cannot_work_are_refused()
    {
        using var broker = new EmbeddedBroker();

        Run twice = await Run.Of("calibrate", "--reservoir", Repository.SampleReservoir, "--events", "-", "--labels", "-");
        Run nothing = await Run.Of("send", "--brokers", broker.Address, "--model", "m");

        Assert.Equal((2, 2), (twice.ExitCode, nothing.ExitCode));
        Assert.Contains("--events and --labels are both standard input", twice.Errors);
        Assert.Contains("Give --events, --labels or both", nothing.Errors);
    }

    private static string IdOf(int at) => Steady[at].Split(',')[0];

    private static string TruthOf(int at) => Steady[at].Split(',')[^1];

    private string Labels(IEnumerable<string> lines) => folder.Write("labels.csv", string.Join('\n', ["id,label,time", .. lines]));

    private Task<Run> Calibrate(params string[] flags)
    {
        string events =
            folder.Write("events.csv", string.Join('\n', [$"time,{Lines[0]}", .. Steady.Select((line, at) => $"{Epoch + at},{line}")]));
        string[] window = ["--window", "250", "--every", "250"];
        return Run.Of(["calibrate", "--reservoir", Repository.SampleReservoir, "--events", events, .. window, .. flags]);
    }
}
