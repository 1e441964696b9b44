using Confluent.Kafka;
using StreamCal.Streaming.Kafka;

namespace StreamCal.Streaming.Tests.Kafka;

public class KafkaSettingsTests
{
    private static readonly KafkaSettings Settings = new("b:1", new Dictionary<string, string> { ["sasl.password"] = "hunter2" });

    [Fact]
    public void No_client_has_a_broker_make_a_topic_and_each_finds_new_partitions_within_half_a_minute() => Assert.All<ClientConfig>(
        [Settings.Consumer("g"), Settings.Producer(), Settings.GaplessProducer(), Settings.OutputProducer()],
        config => Assert.Equal((false, 30_000), (config.AllowAutoCreateTopics, config.TopicMetadataRefreshIntervalMs)));

    [Fact]
    public void Only_the_embedded_broker_is_asked_for_messages_many_times_a_second()
    {
        Assert.Null(Settings.Consumer("g").FetchWaitMaxMs);
        Assert.InRange(Settings.ForEmbeddedBroker().Consumer("g").FetchWaitMaxMs.Value, 1, 100);
    }

    [Theory]
    [InlineData(ErrorCode.Local_Authentication, "refuses the credentials")]
    [InlineData(ErrorCode.Local_Ssl, "ssl.ca.location")]
    [InlineData(ErrorCode.Local_Resolve, "No broker answers")]
    public void A_failure_to_connect_names_its_cause_and_no_secret(ErrorCode code, string advice)
    {
        var error = new Error(code, "the cause, with hunter2");

        Assert.True(ConnectionProblem.IsCause(error));
        Assert.All([advice, "the cause, with [secret]"], part => Assert.Contains(part, ConnectionProblem.Describe(Settings, error)));
    }
}
