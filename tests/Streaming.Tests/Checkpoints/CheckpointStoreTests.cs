using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using StreamCal.Core;
using StreamCal.Formats.Events;
using StreamCal.Models.Labels;
using StreamCal.Models.Windows;
using StreamCal.Streaming.Checkpoints;
using StreamCal.Streaming.Kafka;
using StreamCal.Worker.Broker;

namespace StreamCal.Streaming.Tests.Checkpoints;

public sealed class CheckpointStoreTests : IDisposable
{
    private static readonly TopicPartition State = new(new TopicNames().State, 0);

    private readonly EmbeddedBroker broker = new();
    private readonly Pipeline pipeline;
    private readonly TrackedProducer producer;
    private readonly CheckpointWriter writer;
    private readonly CheckpointReader reader;

    public CheckpointStoreTests()
    {
        broker.CreateTopic(State.Topic, 1);
        pipeline = new Pipeline(brokers: broker.Address);
        Cluster cluster = pipeline.Get<Cluster>();
        producer = cluster.NewTrackedProducer(cluster.Kafka.GaplessProducer());
        writer = new CheckpointWriter(producer, State, new(CheckpointHead.None, new Dictionary<string, ModelState>()), TimeProvider.System);
        reader = new CheckpointReader(cluster, pipeline.Get<ILogger<CheckpointReader>>());
    }

    public void Dispose() => Array.ForEach<IDisposable>([reader, writer, producer, pipeline, broker], each => each.Dispose());

    [Fact]
    public async Task A_restore_reads_a_few_windows_however_long_the_history()
    {
        ModelSnapshot quiet = Snapshot(events: 10);
        for (int round = 1; round <= 200; round++)
        {
            await Save(round, new() { ["quiet"] = quiet, ["busy"] = Snapshot(events: 1000, round) });
        }

        Checkpoint restored = reader.Read(0);

        Assert.Equal((200, 10, 200), (restored.Head.Position, restored.Models["quiet"].Entries.Length, restored.Models["busy"].Counted));
        Assert.InRange(reader.RecordsRead, 1, 25);
    }

    [Fact]
    public async Task A_save_without_its_head_leaves_the_last_one_in_force_and_its_keys_alone()
    {
        await Save(1, new() { ["m"] = Snapshot(5000, counted: 1) });
        var never = new TaskCompletionSource();
        long end = reader.Ends(State).High;
        _ = writer.WriteAsync(Task.CompletedTask, 2, new() { ["m"] = Snapshot(5000, counted: 2) }, never.Task);
        await Eventually.True(() => reader.Ends(State).High >= (2 * end) - 1);

        Checkpoint restored = reader.Read(0);
        never.SetResult();
        await Eventually.True(() => reader.Ends(State).High == 2 * end);

        Assert.Equal((1, 1, 5000), (restored.Head.Position, restored.Models["m"].Counted, restored.Models["m"].Entries.Length));
        Assert.NotEqual(restored.Head.Models[0].KeyOf(0), reader.Read(0).Head.Models[0].KeyOf(0));
    }

    [Fact]
    public async Task A_new_owner_keeps_clear_of_the_keys_that_the_last_one_may_still_write()
    {
        await Save(1, new() { ["m"] = Snapshot(1) });
        using var next = new CheckpointWriter(producer, State, reader.Read(0), TimeProvider.System);
        List<string> keys = [];

        foreach (CheckpointWriter owner in new[] { next, writer, next, writer })
        {
            await owner.WriteAsync(Task.CompletedTask, 2, new() { ["m"] = Snapshot(1) }, Task.CompletedTask);
            keys.Add(reader.Read(0).Head.Models[0].KeyOf(0));
        }

        Assert.Distinct(keys);
    }

    [Fact]
    public async Task A_model_whose_chunks_are_gone_starts_anew_and_the_others_do_not()
    {
        await Save(1, new() { ["kept"] = Snapshot(10) });
        CheckpointHead head = reader.Read(0).Head;
        await producer.SendAsync(State, new()
        {
            Key = CheckpointHead.Key.ToArray(),
            Value = (head with { Models = [.. head.Models, new("gone", 1, 0, 1, 0)] }).ToJson()
        });
        await producer.SendAsync(State, new() { Key = CheckpointHead.Key.ToArray(), Value = [1, 2, 3] });

        Assert.Equal(["kept"], reader.Read(0).Models.Keys);
        Assert.Contains(pipeline.Log.Lines, line => line.Contains("'gone' starts a new window"));
    }

    [Fact]
    public async Task Label_parts_are_written_when_they_change_and_erased_when_they_go()
    {
        StatePart[] parts = [.. Enumerable.Range(0, 8).Select(at => new StatePart($"p{at}", [.. Enumerable.Repeat((byte)at, 50_000)]))];
        await Save(1, new() { ["m"] = WithLabels(parts) });

        parts = [.. parts[1..^1], new("p7", [7])];
        await Save(2, new() { ["m"] = WithLabels(parts) });

        Assert.InRange(writer.LastBytes, 1, 2_000);
        Assert.Equal(parts.Select(part => part.Bytes), reader.Read(0).Models["m"].LabelParts.Select(part => part.Bytes));
        Assert.Contains("m/0/labels/p0", ErasedKeys());
    }

    [Fact]
    public async Task Label_parts_that_never_change_stay_within_a_short_stretch_of_the_head()
    {
        StatePart[] parts = [new("old", new byte[50_000])];
        for (int round = 1; round <= 60; round++)
        {
            await Save(round, new() { ["m"] = WithLabels(parts, events: 1000) });
        }

        Assert.Single(reader.Read(0).Models["m"].LabelParts);
        Assert.InRange(reader.RecordsRead, 1, 30);
    }

    private static ModelSnapshot WithLabels(StatePart[] parts, int events = 1) =>
        new(new object(), 0, Snapshot(events).State with { Extension = new([], null, []), LabelParts = parts });

    private List<string> ErasedKeys()
    {
        Cluster cluster = pipeline.Get<Cluster>();
        using IConsumer<byte[], byte[]> consumer = cluster.NewConsumer(cluster.Kafka.Consumer("test")).Build();
        consumer.Assign(new TopicPartitionOffset(State, Offset.Beginning));
        return [.. Enumerable.Range(0, (int)reader.Ends(State).High)
            .Select(_ => consumer.Consume(TestContext.Current.CancellationToken).Message)
            .Where(record => record.Value is null)
            .Select(record => System.Text.Encoding.UTF8.GetString(record.Key))];
    }

    private static ModelSnapshot Snapshot(int events, long counted = 0) => new(new object(), 0, ModelState.Empty with
    {
        Counted = counted,
        Marks = [new(0, counted, 0)],
        Entries = [.. Enumerable.Repeat(
            new WindowEntry(new DecodedEvent(new WindowEvent(new float[36], new double[6], 0), 0), default), events)],
    });

    private Task<long> Save(long position, Dictionary<string, ModelSnapshot> models) =>
        writer.WriteAsync(Task.CompletedTask, position, models, Task.CompletedTask);
}
