using Confluent.Kafka;
using Confluent.Kafka.Admin;
using StreamCal.Streaming.Catalogues;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Kafka;

/// <summary>Sets up the topics, and then keeps asking whether a broker answers and whether the topics are still there.</summary>
internal sealed class ClusterWatcher(
    Cluster cluster,
    StreamingSettings settings,
    Catalogue catalogue,
    InputTopics inputTopics,
    TimeProvider clock,
    ILoggerFactory loggers)
{
    private const int ProbesBetweenTopicChecks = 5;

    private static readonly TimeSpan ProbeInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan RequestTimeout = TimeSpan.FromSeconds(3);

    private readonly ILogger log = loggers.CreateLogger<ClusterWatcher>();
    private CatalogueView? checkedModels;

    /// <summary>The topics that workers both write and read. The router sees to an input topic that is made again.</summary>
    private string[] OwnTopics => [cluster.Topics.Thresholds, cluster.Topics.Routed, cluster.Topics.State];

    /// <summary><paramref name="onThresholdsLost"/> is called once a thresholds topic that was gone has been made again.</summary>
    public async Task RunAsync(Action onThresholdsLost, CancellationToken stop)
    {
        // A producer's handle, because nothing would poll a bare admin client for its errors.
        using IProducer<byte[], byte[]> handle = cluster.NewProducer(cluster.Kafka.Producer());
        using IAdminClient admin = new DependentAdminClientBuilder(handle.Handle).Build();
        await SetUpAsync(handle, admin, stop);
        while (true)
        {
            string[] missing = await WatchAsync(admin, stop);
            cluster.ReportTopicMissing();
            Array.ForEach(missing, log.TopicVanished);
            await SetUpAsync(handle, admin, stop);
            if (missing.Contains(cluster.Topics.Thresholds))
            {
                onThresholdsLost();
            }
        }
    }

    private static bool IsMissing(IAdminClient admin, string topic) =>
        admin.GetMetadata(topic, RequestTimeout).Topics[0].Error.Code == ErrorCode.UnknownTopicOrPart;

    private async Task SetUpAsync(IClient client, IAdminClient admin, CancellationToken stop)
    {
        var setup = new TopicSetup(admin, settings, loggers.CreateLogger<TopicSetup>());
        await cluster.Retry("Setting up the topics").ExecuteAsync(
            async _ =>
            {
                if (!Probe(admin))
                {
                    throw new KafkaException(new Error(ErrorCode.Local_AllBrokersDown, cluster.Problem));
                }

                TopicLayout layout = KafkaSettings.IsEmbeddedBehind(client)
                    ? await SetUpEmbeddedAsync()
                    : new TopicLayout(await setup.EnsureAsync(), await setup.CheckSettingsAsync());
                await CheckInputTopicsAsync(admin);
                cluster.ReportTopics(layout);
            },
            stop);
    }

    private async Task<TopicLayout> SetUpEmbeddedAsync()
    {
        cluster.Kafka = cluster.Kafka.ForEmbeddedBroker();
        ProducerConfig config = cluster.Kafka.Producer();
        config.AllowAutoCreateTopics = true;
        using IProducer<byte[], byte[]> handle = cluster.NewProducer(config);
        using IAdminClient admin = new DependentAdminClientBuilder(handle.Handle).Build();
        return new TopicLayout(await new TopicSetup(admin, settings, loggers.CreateLogger<TopicSetup>()).EnsureAsync());
    }

    /// <summary>Completes when some of the worker's own topics are gone or have been made again, with their names.</summary>
    private async Task<string[]> WatchAsync(IAdminClient admin, CancellationToken stop)
    {
        Dictionary<string, int> timesMadeAgain = OwnTopics.ToDictionary(topic => topic, inputTopics.TimesMadeAgain);
        for (long probes = 1; ; probes++)
        {
            await Task.Delay(ProbeInterval, clock, stop);
            bool isCheckDue = probes % ProbesBetweenTopicChecks == 0 || catalogue.View != checkedModels;
            if (!Probe(admin) || !isCheckDue)
            {
                continue;
            }

            try
            {
                string[] missing = [.. TopicPlan.For(cluster.Topics, 1).Select(plan => plan.Name).Where(name => IsMissing(admin, name))];
                if (missing.Length > 0)
                {
                    return missing;
                }

                // Another worker may have made a deleted topic again before this one looked.
                await CheckInputTopicsAsync(admin);
                string[] remade = Array.FindAll(OwnTopics, topic => inputTopics.TimesMadeAgain(topic) != timesMadeAgain[topic]);
                if (remade.Length > 0)
                {
                    return remade;
                }
            }
            catch (KafkaException error)
            {
                cluster.Warn($"The topics could not be checked: {error.Error.Reason}");
            }
        }
    }

    private bool Probe(IAdminClient admin)
    {
        try
        {
            admin.GetMetadata(cluster.Topics.Routed, RequestTimeout);
            cluster.ReportReachable(true);
            return true;
        }
        catch (KafkaException)
        {
            cluster.ReportReachable(false);
            return false;
        }
    }

    private async Task CheckInputTopicsAsync(IAdminClient admin)
    {
        CatalogueView models = catalogue.View;
        Dictionary<string, Error> answers = models.ByTopic.Select(readers => readers.Key)
            .Where(topic => topic != cluster.Topics.Predictions)
            .ToDictionary(topic => topic, topic => admin.GetMetadata(topic, RequestTimeout).Topics[0].Error);

        // Ids come first, so that a router which is told of a topic never takes that topic's first id for a change.
        if (!cluster.Kafka.IsEmbedded)
        {
            IEnumerable<string> modelTopics = answers.Keys.Where(topic => !answers[topic].IsError);
            await ReadIdsAsync(admin, [cluster.Topics.Predictions, .. OwnTopics.Union(modelTopics)]);
        }

        inputTopics.ReportLookups(answers);
        checkedModels = models;
    }

    private async Task ReadIdsAsync(IAdminClient admin, string[] topics)
    {
        try
        {
            DescribeTopicsResult described =
                await admin.DescribeTopicsAsync(TopicCollection.OfTopicNames(topics), new() { RequestTimeout = RequestTimeout });
            foreach (TopicDescription topic in described.TopicDescriptions)
            {
                // Brokers before Kafka 2.8 give every topic an id of zero.
                if (topic.TopicId is { } id && (id.MostSignificantBits | id.LeastSignificantBits) != 0)
                {
                    inputTopics.ReportId(topic.Name, id.ToString());
                }
            }
        }
        catch (KafkaException)
        {
            // Without ids, a topic that is made again is still known by its offsets going back.
        }
    }
}
