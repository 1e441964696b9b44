using Confluent.Kafka;
using StreamCal.Streaming.Catalogues;
using StreamCal.Streaming.Publishing;
using StreamCal.Streaming.Streams;

namespace StreamCal.Streaming.Ownership;

/// <summary>A model's stream, and a publisher for each of its versions.</summary>
internal sealed class OwnedModel : IDisposable
{
    private readonly PublisherFactory publisherFactory;
    private readonly Func<Message<byte[], byte[]>, Task<Error?>> send;
    private readonly List<Publisher> publishers = [];

    public OwnedModel(ModelStream stream, PublisherFactory publisherFactory, Func<Message<byte[], byte[]>, Task<Error?>> send)
    {
        Stream = stream;
        this.publisherFactory = publisherFactory;
        this.send = send;
        FollowVersions();
    }

    public ModelStream Stream { get; }

    public IReadOnlyList<Publisher> Publishers => publishers;

    /// <summary>Whether nothing can come of this model until there is another message or a reload.</summary>
    public bool IsIdle => !Stream.HasWaitingHalves && publishers.TrueForAll(publisher => publisher.IsIdle);

    /// <summary>Returns whether a version was added, reloaded or removed.</summary>
    public bool Follow(ModelVersions latest)
    {
        if (latest.All.SequenceEqual(Stream.Versions.Model.All))
        {
            return false;
        }

        Stream.Follow(latest);
        FollowVersions();
        return true;
    }

    public void Dispose()
    {
        publishers.ForEach(publisher => publisher.Dispose());
        Stream.Dispose();
    }

    private void FollowVersions()
    {
        VersionState[] versions = [.. Stream.Versions.All];
        foreach (Publisher gone in publishers.FindAll(publisher => !versions.Contains(publisher.State)))
        {
            publishers.Remove(gone);
            gone.Dispose();
        }

        publishers.ForEach(publisher => publisher.FollowReload());
        VersionState[] added = [.. versions.Except(publishers.Select(publisher => publisher.State))];
        publishers.AddRange(added.Select(state => publisherFactory.Create(state, send)));
    }
}
