using Confluent.Kafka;
using StreamCal.Streaming.Memory;
using StreamCal.Streaming.Streams;

namespace StreamCal.Streaming.Publishing;

/// <summary>Makes the publisher of a model or version that this worker has come to own.</summary>
internal sealed class PublisherFactory(UpdateBoard board, MemoryBudget memory, TimeProvider clock, ILogger<Publisher> log)
{
    /// <summary><paramref name="send"/> completes with the broker's refusal, if it refuses.</summary>
    public Publisher Create(VersionState state, Func<Message<byte[], byte[]>, Task<Error?>> send) =>
        new(state, new UpdateWriter(state, board, send, clock), memory, clock, log);
}
