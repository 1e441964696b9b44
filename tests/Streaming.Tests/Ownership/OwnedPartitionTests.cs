using Confluent.Kafka;
using StreamCal.Streaming.Catalogues;
using StreamCal.Streaming.Checkpoints;
using StreamCal.Streaming.Ingest;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Ownership;
using StreamCal.Streaming.Publishing;

namespace StreamCal.Streaming.Tests.Ownership;

public sealed class OwnedPartitionTests
{
    [Theory]
    [InlineData(500, true)]
    [InlineData(0, false)]
    public void Solving_waits_for_the_replay_and_not_for_a_topic_that_starts_again_after_it(long position, bool isSolved)
    {
        // Without probabilities there is no starting update, whose delivery a solve would wait for.
        using var models = new TempFolder();
        models.Write("tiny/reservoir.csv", "x,y,label\n1,2,a\n2,3,b\n3,1,a\n4,5,b\n");
        models.Write("tiny/model.json", """{"method":"naive","loss":1}""");
        using var pipeline = new Pipeline();
        Cluster cluster = pipeline.Get<Cluster>();
        using TrackedProducer producer = cluster.NewTrackedProducer(cluster.Kafka.Producer());
        var start = new PartitionStart(Number: 0, Partitions: 1, position, ReplayEnd: 500);
        var nothing = new Checkpoint(CheckpointHead.None, new Dictionary<string, ModelState>());
        using OwnedPartition partition = pipeline.Get<OwnedPartitionFactory>().Create(start, nothing, producer, producer);
        partition.Follow(new Catalogue(models.Root, new()).View);
        SolveQueue solves = pipeline.Get<SolveQueue>();

        partition.Take(FirstRecord(events: 100), solves);

        Assert.Equal(isSolved, !solves.IsIdle);
    }

    private static ConsumeResult<byte[], byte[]> FirstRecord(int events)
    {
        using var batch = new RoutedBatch();
        Enumerable.Range(0, events).ToList().ForEach(at => batch.Add(Tiny.Arrival(Tiny.Event(at), at)));
        return new() { Offset = 0, Message = new() { Key = "tiny"u8.ToArray(), Value = batch.ToArray(), Headers = [] } };
    }
}
