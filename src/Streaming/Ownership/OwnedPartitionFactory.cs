using Confluent.Kafka;
using StreamCal.Streaming.Checkpoints;
using StreamCal.Streaming.Ingest;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Monitoring;
using StreamCal.Streaming.Publishing;
using StreamCal.Streaming.Streams;

namespace StreamCal.Streaming.Ownership;

/// <summary>Puts together a partition that this worker has come to own.</summary>
internal sealed class OwnedPartitionFactory(
    StreamingSettings settings,
    ModelStreamFactory streamFactory,
    PublisherFactory publisherFactory,
    Rejections rejections,
    IStreamMetrics metrics,
    TimeProvider clock)
{
    public OwnedPartition Create(PartitionStart start, Checkpoint checkpoint, TrackedProducer stateProducer, TrackedProducer outputProducer)
    {
        var writer = new CheckpointWriter(stateProducer, new TopicPartition(settings.Topics.State, start.Number), checkpoint, clock);
        var checkpoints = new CheckpointSchedule(writer, settings.CheckpointInterval, clock);
        var output = new PartitionOutput(outputProducer, checkpoints, settings.Topics, rejections, metrics, clock);
        return new OwnedPartition(start, checkpoints, output, streamFactory, publisherFactory);
    }
}
