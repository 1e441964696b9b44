using Confluent.Kafka;
using StreamCal.Core;
using StreamCal.Formats.Events;
using StreamCal.Models.Windows;
using StreamCal.Streaming.Checkpoints;
using StreamCal.Streaming.Kafka;
using StreamCal.Worker.Broker;

namespace StreamCal.Streaming.Tests.Checkpoints;

public sealed class CheckpointStoreTests : IDisposable
{
    private static readonly TopicPartition State = new(new TopicNames().State, 0);

    private readonly EmbeddedBroker broker = new();
    private readonly ListLogger log = new();
    private readonly Outbox outbox;
    private readonly CheckpointWriter writer;
    private readonly CheckpointReader reader;

    public CheckpointStoreTests()
    {
        broker.CreateTopic(State.Topic, 1);
        var cluster = new Cluster(
            new(new KafkaSettings(broker.Address, new Dictionary<string, string>())), new(() => { }, log), TimeProvider.System, log);
        outbox = cluster.NewOutbox(cluster.Kafka.StageProducer());
        writer = new CheckpointWriter(outbox, State, CheckpointHead.None, TimeProvider.System);
        reader = new CheckpointReader(cluster, "test", log);
    }

    public void Dispose() => Array.ForEach<IDisposable>([reader, writer, outbox, broker], each => each.Dispose());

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
        using var next = new CheckpointWriter(outbox, State, reader.Read(0).Head, TimeProvider.System);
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
        await outbox.SendAsync(State, new()
        {
            Key = CheckpointHead.Key.ToArray(),
            Value = (head with { Models = [.. head.Models, new("gone", 1, 0, 1, 0)] }).ToJson()
        });
        await outbox.SendAsync(State, new() { Key = CheckpointHead.Key.ToArray(), Value = [1, 2, 3] });

        Assert.Equal(["kept"], reader.Read(0).Models.Keys);
        Assert.Contains(log.Lines, line => line.Contains("'gone' starts a new window"));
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
