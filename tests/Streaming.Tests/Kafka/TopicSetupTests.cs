using Confluent.Kafka;
using Confluent.Kafka.Admin;
using Microsoft.Extensions.Logging;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Monitoring;
using StreamCal.Worker.Broker;

namespace StreamCal.Streaming.Tests.Kafka;

public sealed class TopicSetupTests : IDisposable
{
    private readonly EmbeddedBroker broker = new();
    private readonly Pipeline pipeline = new();
    private readonly IAdminClient admin;
    private readonly TopicSetup setup;

    public TopicSetupTests()
    {
        admin = new AdminClientBuilder(new AdminClientConfig { BootstrapServers = broker.Address }).SetLogHandler((_, _) => { }).Build();
        setup = SetupWith(admin);
    }

    public void Dispose()
    {
        pipeline.Dispose();
        admin.Dispose();
        broker.Dispose();
    }

    [Fact]
    public async Task Where_topics_cannot_be_created_the_log_says_what_to_create()
    {
        broker.CreateTopic("streamcal.routed", 3);

        Assert.Equal(3, await setup.EnsureAsync());
        Assert.Contains(
            pipeline.Log.Lines, line => line.Contains("--topic streamcal.state --partitions 3") && line.Contains("cleanup.policy=compact"));
        Assert.Equal(4, pipeline.Log.Lines.Count);
    }

    [Fact]
    public async Task A_state_topic_with_too_few_partitions_is_fatal()
    {
        Array.ForEach(TopicPlan.For(new(), 4), plan => broker.CreateTopic(plan.Name, plan.Compacted ? 1 : 4));

        Assert.Contains("Give it as many", (await Assert.ThrowsAsync<FailureException>(setup.EnsureAsync)).Message);
    }

    [Theory]
    [InlineData("compact", 0)]
    [InlineData("delete", 1)]
    [InlineData("compact,delete", 1)]
    public void A_topic_that_is_not_compacted_gets_a_warning(string policy, int warnings)
    {
        setup.WarnUnlessCompacted(new DescribeConfigsResult
        {
            ConfigResource = new() { Name = "streamcal.state" },
            Entries = new() { ["cleanup.policy"] = new() { Value = policy } },
        });

        Assert.Equal(warnings, pipeline.Log.Lines.Count);
    }

    [Theory]
    [InlineData(ErrorCode.PolicyViolation)]
    [InlineData(ErrorCode.InvalidConfig)]
    public async Task A_cluster_that_refuses_settings_gets_the_cleanup_policy_alone(ErrorCode refusal)
    {
        Dictionary<string, string> policies = [];
        IAdminClient managed = CreatingAdmin.Around(admin, topic =>
        {
            if (topic.Configs.ContainsKey("segment.bytes"))
            {
                return refusal;
            }

            broker.CreateTopic(topic.Name, topic.NumPartitions);
            policies[topic.Name] = topic.Configs["cleanup.policy"];
            return ErrorCode.NoError;
        });

        Assert.Equal(16, await SetupWith(managed).EnsureAsync());
        Assert.Equal((5, "compact", "compact"), (policies.Count, policies["streamcal.state"], policies["streamcal.thresholds"]));
    }

    private TopicSetup SetupWith(IAdminClient client) =>
        new(client, pipeline.Get<StreamingSettings>(), pipeline.Get<ILogger<TopicSetup>>());
}
