using Confluent.Kafka;
using Confluent.Kafka.Admin;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Kafka;

/// <summary>Creates the topics that are missing, where the cluster allows it, and checks those that exist.</summary>
internal sealed class TopicSetup(IAdminClient admin, StreamingSettings settings, ILogger<TopicSetup> log)
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(5);

    private readonly TopicNames names = settings.Topics;
    private readonly HashSet<string> advised = [];

    /// <summary>The number of partitions of the routed topic.</summary>
    /// <exception cref="KafkaException">The cluster is out of reach, or a topic is still missing.</exception>
    public async Task<int> EnsureAsync()
    {
        Dictionary<string, int> found = Existing();
        int partitions = found.GetValueOrDefault(names.Routed, found.GetValueOrDefault(names.State, settings.Partitions));
        TopicPlan[] missing = [.. TopicPlan.For(names, partitions).ExceptBy(found.Keys, plan => plan.Name)];
        if (missing.Length > 0)
        {
            await CreateAsync(missing);
            found = Existing();
        }

        if (missing.FirstOrDefault(plan => !found.ContainsKey(plan.Name)) is { } absent)
        {
            throw new KafkaException(new Error(ErrorCode.UnknownTopicOrPart, $"The topic {absent.Name} does not exist yet"));
        }

        return found[names.State] >= found[names.Routed] ? found[names.Routed] : throw new FailureException(
            $"The topic {names.State} has {found[names.State]} partitions and {names.Routed} has {found[names.Routed]}. Give it as many.");
    }

    /// <summary>Warns of a topic that should be compacted and is not. Returns the largest record that workers can store.</summary>
    public async Task<int> CheckSettingsAsync()
    {
        try
        {
            string[] topics = [names.Routed, names.State, names.Thresholds];
            List<DescribeConfigsResult> described = await admin.DescribeConfigsAsync(
                topics.Select(topic => new ConfigResource { Type = ResourceType.Topic, Name = topic }),
                new DescribeConfigsOptions { RequestTimeout = Timeout });
            described.FindAll(topic => topic.ConfigResource.Name != names.Routed).ForEach(WarnUnlessCompacted);
            return described.Where(topic => topic.ConfigResource.Name != names.Thresholds).Min(MaxMessageBytes);
        }
        catch (KafkaException error)
        {
            log.CompactionUnknown(names.State, names.Thresholds, error.Error.Reason);
            return TopicPlan.MaxMessageBytes;
        }
    }

    /// <summary>With "compact,delete" a quiet model's last record expires, so that is not enough.</summary>
    internal void WarnUnlessCompacted(DescribeConfigsResult topic)
    {
        if (topic.Entries.GetValueOrDefault("cleanup.policy")?.Value is not "compact" and var policy)
        {
            log.NotCompacted(topic.ConfigResource.Name, policy);
        }
    }

    private static int MaxMessageBytes(DescribeConfigsResult topic) =>
        int.TryParse(topic.Entries.GetValueOrDefault("max.message.bytes")?.Value, out int bytes) ? bytes : TopicPlan.MaxMessageBytes;

    private Dictionary<string, int> Existing() => admin.GetMetadata(Timeout).Topics
        .Where(topic => !topic.Error.IsError && topic.Partitions.Count > 0)
        .ToDictionary(topic => topic.Topic, topic => topic.Partitions.Count);

    private async Task CreateAsync(TopicPlan[] plans)
    {
        List<(TopicPlan Plan, Error Error)> failures = await TryCreateAsync(plans);
        List<(TopicPlan Plan, Error Error)> refused =
            failures.FindAll(failure => failure.Error.Code is ErrorCode.PolicyViolation or ErrorCode.InvalidConfig);
        if (refused.Count > 0)
        {
            refused.ForEach(failure => log.TopicSettingsRefused(failure.Plan.Name, failure.Error.Reason));
            failures.RemoveAll(refused.Contains);
            failures.AddRange(await TryCreateAsync([.. refused.Select(failure => failure.Plan.Minimal())]));
        }

        foreach ((TopicPlan plan, Error error) in failures)
        {
            if (advised.Add(plan.Name))
            {
                log.CannotCreateTopic(plan.Name, error.Reason, plan.Minimal().CreateCommand);
            }

            // The embedded broker does not answer CreateTopics, but makes a topic for a client that may ask for one.
            admin.GetMetadata(plan.Name, Timeout);
        }
    }

    private async Task<List<(TopicPlan Plan, Error Error)>> TryCreateAsync(TopicPlan[] plans)
    {
        try
        {
            await admin.CreateTopicsAsync(plans.Select(plan => plan.Specification()), new CreateTopicsOptions { RequestTimeout = Timeout });
            return [];
        }
        catch (KafkaException error)
        {
            Error ErrorOf(TopicPlan plan) =>
                (error as CreateTopicsException)?.Results.Find(result => result.Topic == plan.Name)?.Error ?? error.Error;

            return [.. plans.Select(plan => (Plan: plan, Error: ErrorOf(plan)))
                .Where(each => each.Error.Code is not (ErrorCode.NoError or ErrorCode.TopicAlreadyExists))];
        }
    }
}
