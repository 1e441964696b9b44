using Confluent.Kafka;
using Confluent.Kafka.Admin;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Kafka;

/// <summary>Creates the topics that are missing, where the cluster allows it, and checks those that exist.</summary>
internal sealed class TopicSetup(IAdminClient admin, TopicNames names, int partitions, ILogger log)
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(5);

    private readonly HashSet<string> advised = [];

    /// <summary>The number of partitions of the routed topic.</summary>
    /// <exception cref="KafkaException">The cluster is out of reach, or a topic is still missing.</exception>
    public async Task<int> EnsureAsync()
    {
        Dictionary<string, int> found = Existing();
        TopicPlan[] missing =
            [.. TopicPlan.For(names, found.GetValueOrDefault(names.Routed, partitions)).ExceptBy(found.Keys, plan => plan.Name)];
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

    public async Task CheckCompactionAsync()
    {
        try
        {
            List<DescribeConfigsResult> described = await admin.DescribeConfigsAsync(
                TopicPlan.For(names, partitions)
                    .Where(plan => plan.Compacted)
                    .Select(plan => new ConfigResource { Type = ResourceType.Topic, Name = plan.Name }),
                new DescribeConfigsOptions { RequestTimeout = Timeout });
            described.ForEach(WarnUnlessCompacted);
        }
        catch (KafkaException error)
        {
            log.CompactionUnknown(names.State, names.Thresholds, error.Error.Reason);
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

    private Dictionary<string, int> Existing() => admin.GetMetadata(Timeout).Topics
        .Where(topic => !topic.Error.IsError && topic.Partitions.Count > 0)
        .ToDictionary(topic => topic.Topic, topic => topic.Partitions.Count);

    private async Task CreateAsync(TopicPlan[] plans)
    {
        try
        {
            await admin.CreateTopicsAsync(plans.Select(plan => plan.Specification()), new CreateTopicsOptions { RequestTimeout = Timeout });
        }
        catch (KafkaException error)
        {
            foreach (TopicPlan plan in plans)
            {
                Error reason = (error as CreateTopicsException)?.Results.Find(result => result.Topic == plan.Name)?.Error ?? error.Error;
                if (reason.Code is not (ErrorCode.NoError or ErrorCode.TopicAlreadyExists) && advised.Add(plan.Name))
                {
                    log.CannotCreateTopic(plan.Name, reason.Reason, plan.CreateCommand);
                }

                // A cluster that does not answer CreateTopics may still make a topic for whoever asks after it.
                admin.GetMetadata(plan.Name, Timeout);
            }
        }
    }
}
