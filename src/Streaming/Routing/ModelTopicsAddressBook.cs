using Confluent.Kafka;
using StreamCal.Formats;
using StreamCal.Formats.Messages;
using StreamCal.Streaming.Catalogues;
using StreamCal.Streaming.Ingest;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Routing;

/// <summary>
/// The topics that models name for themselves. They have a consumer group of their own, so that trouble with one of them never
/// touches the input topic.
/// </summary>
internal sealed class ModelTopicsAddressBook(Cluster cluster, Catalogue catalogue, InputTopics inputTopics, StageMonitors monitors)
    : IAddressBook
{
    private readonly HashSet<string> refused = [];

    public string Job => "topics";

    public string? OnlyTopic => null;

    public string[] Topics => inputTopics.ModelTopics;

    public StageMonitor Monitor => monitors.ModelTopics;

    /// <summary>Of several models that share a topic, a message goes to the one that it names, or else to each.</summary>
    public void FindModels(Arrival arrival, List<string> models)
    {
        string topic = arrival.Topic!;
        if (refused.Remove(topic))
        {
            inputTopics.ReportReading(topic, ErrorCode.NoError);
        }

        models.AddRange(catalogue.View.ByTopic[topic].Select(model => model.Name));
        if (models.Count == 0)
        {
            throw new InputException($"No model reads {topic} any longer. The worker leaves the topic within seconds.");
        }

        if (models.Count > 1 && NamedBy(arrival) is { } named && models.Contains(named))
        {
            models.RemoveAll(model => model != named);
        }
    }

    public void OnReadError(Error error, string? topic)
    {
        if (error.Code is not (ErrorCode.TopicAuthorizationFailed or ErrorCode.GroupAuthorizationFailed))
        {
            cluster.OnError(error);
            return;
        }

        cluster.Warn(error.Reason);
        bool isOfGroup = error.Code == ErrorCode.GroupAuthorizationFailed;
        foreach (string each in Topics.Where(each => isOfGroup || each == topic))
        {
            refused.Add(each);
            inputTopics.ReportReading(each, error);
        }
    }

    private static string? NamedBy(Arrival arrival)
    {
        try
        {
            return MessageDecoder.ModelOf(arrival.ToInput()) is { } name ? ModelName.WithoutVersion(name) : null;
        }
        catch (InputException)
        {
            return null;
        }
    }
}
