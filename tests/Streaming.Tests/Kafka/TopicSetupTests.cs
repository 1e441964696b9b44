using Confluent.Kafka;
using Confluent.Kafka.Admin;
using StreamCal.Streaming.Kafka;
using StreamCal.Worker.Broker;

namespace StreamCal.Streaming.Tests.Kafka;

public sealed class TopicSetupTests : IDisposable
{
    private readonly EmbeddedBroker broker = new();
    private readonly ListLogger log = new();
    private readonly IAdminClient admin;
    private readonly TopicSetup setup;

    public TopicSetupTests()
    {
        admin = new AdminClientBuilder(new AdminClientConfig { BootstrapServers = broker.Address }).SetLogHandler((_, _) => { }).Build();
        setup = new TopicSetup(admin, new TopicNames(), 16, log);
    }

    public void Dispose()
    {
        admin.Dispose();
        broker.Dispose();
    }

    [Fact]
    public async Task Where_topics_cannot_be_created_the_log_says_what_to_create()
    {
        broker.CreateTopic("streamcal.routed", 3);

        Assert.Equal(3, await setup.EnsureAsync());
        Assert.Contains(
            log.Lines, line => line.Contains("--topic streamcal.state --partitions 3") && line.Contains("cleanup.policy=compact"));
        Assert.Equal(4, log.Lines.Count);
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

        Assert.Equal(warnings, log.Lines.Count);
    }
}
