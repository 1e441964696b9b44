using System.Collections.Concurrent;
using Confluent.Kafka;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Kafka;

/// <summary>What is known of the topics that a worker reads: which can be read, and which have been deleted and made again.</summary>
internal sealed class InputTopics(StreamingSettings settings, ILogger<InputTopics> log)
{
    private readonly ConcurrentDictionary<string, string> lookupProblems = new();
    private readonly ConcurrentDictionary<string, string> readProblems = new();
    private readonly ConcurrentDictionary<string, (string Id, int TimesMadeAgain)> identities = new();
    private volatile string[] modelTopics = [];

    /// <summary>The topics that models name and that exist. It is another array whenever they have changed.</summary>
    public string[] ModelTopics => modelTopics;

    /// <summary>Why a topic that a model names cannot be read, or null if nothing is known against it.</summary>
    public string? ProblemOf(string? topic) =>
        topic is null ? null : lookupProblems.GetValueOrDefault(topic) ?? readProblems.GetValueOrDefault(topic);

    public int TimesMadeAgain(string topic) => identities.GetValueOrDefault(topic).TimesMadeAgain;

    /// <summary>Takes the cluster's answer for each topic that a model names.</summary>
    public void ReportLookups(IReadOnlyDictionary<string, Error> answers)
    {
        foreach (string topic in lookupProblems.Keys.Except(answers.Keys))
        {
            lookupProblems.TryRemove(topic, out _);
        }

        foreach ((string topic, Error answer) in answers)
        {
            Set(lookupProblems, topic, Describe(topic, answer));
        }

        string[] readable = [.. answers.Keys.Where(topic => !lookupProblems.ContainsKey(topic)).Order(StringComparer.Ordinal)];
        if (!readable.SequenceEqual(modelTopics))
        {
            modelTopics = readable;
        }
    }

    /// <summary>The right to describe a topic does not give the right to read it, so only a reader can find this out.</summary>
    public void ReportReading(string topic, Error result) => Set(readProblems, topic, Describe(topic, result));

    /// <summary>Kafka gives a topic a new id each time it is made, since version 2.8.</summary>
    public void ReportId(string topic, string id) =>
        identities.AddOrUpdate(topic, (id, 0), (_, known) => known.Id == id ? known : (id, known.TimesMadeAgain + 1));

    private string? Describe(string topic, Error answer)
    {
        TopicNames own = settings.Topics;
        if (topic == own.Routed || topic == own.State || topic == own.Thresholds || topic == own.Rejected)
        {
            return $"The topic {topic} is one that workers write to. Correct 'topic' in model.json.";
        }

        return answer.Code switch
        {
            ErrorCode.UnknownTopicOrPart or ErrorCode.Local_UnknownTopic =>
                $"The topic {topic} does not exist, and workers never create it. Create it, or correct 'topic' in model.json.",
            ErrorCode.TopicException => $"Kafka allows no topic of the name {topic}. Correct 'topic' in model.json.",
            ErrorCode.TopicAuthorizationFailed => $"Kafka does not let this worker read {topic}. Give it the right to read that topic.",
            ErrorCode.GroupAuthorizationFailed =>
                $"Kafka does not let this worker use the group {settings.Group}.topics to read {topic}. Give it the right to that group.",
            _ => null,
        };
    }

    private void Set(ConcurrentDictionary<string, string> problems, string topic, string? problem)
    {
        if (problem is null)
        {
            problems.TryRemove(topic, out _);
        }
        else if (problems.GetValueOrDefault(topic) != problem)
        {
            problems[topic] = problem;
            log.TopicUnreadable(problem);
        }
    }
}
