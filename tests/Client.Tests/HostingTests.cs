using System.Text.Json.Nodes;
using Confluent.Kafka;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Time.Testing;
using StreamCal.Contracts;
using StreamCal.Worker.Broker;
using static StreamCal.Client.Tests.Updates;

namespace StreamCal.Client.Tests;

public class HostingTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public async Task A_host_follows_each_model_through_an_outage_and_logs_predictions()
    {
        using var broker = new EmbeddedBroker();
        broker.CreateTopic(Topics.Thresholds, 3);
        broker.CreateTopic(Topics.Predictions, 1);
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddStreamCal(Options(broker.Address))
            .AddStreamCal(new() { Brokers = broker.Address, Model = "n", Classes = ["a", "b", "c"] });
        using IHost host = builder.Build();
        StreamCalClient first = host.Services.GetRequiredService<StreamCalClient>();
        StreamCalClient second = host.Services.GetRequiredKeyedService<StreamCalClient>("n");
        broker.GoDown();
        await host.StartAsync(Token);

        Assert.Equal(3, first.Predict([1.0, 0, 0]).Labels.Count);
        Assert.True(first.Log([1.5, double.NaN], [1.0, 0, 0], "e1"));
        Assert.True(second.LogNamed(new Dictionary<string, object> { ["x"] = 2, ["region"] = "EU", ["gap"] = null }, [0.0, 1, 0]));
        broker.ComeUp();
        await PublishAsync(broker.Address, Update(3), Update(8) with { Model = "n" });
        await Eventually.True(() => first.FirstUpdate.IsCompleted && second.FirstUpdate.IsCompleted);
        await host.StopAsync(Token);

        Assert.Equal((3, 8), (first.Update.Sequence, second.Update.Sequence));
        Assert.False(first.Log([1.0, 2], [1.0, 0, 0]));
        Assert.Equal(
            ["""m [1.5,"NaN"] {"a":1,"b":0,"c":0}""", """n {"x":2,"region":"EU","gap":null} {"a":0,"b":1,"c":0}"""],
            Logged(broker, 2).Select(text => JsonNode.Parse(text))
                .Select(json => $"{json["model"]} {json["features"].ToJsonString()} {json["probabilities"].ToJsonString()}").Order());
    }

    [Fact]
    public async Task Two_versions_share_a_host_and_only_a_bare_label_names_no_version()
    {
        using var broker = new EmbeddedBroker();
        broker.CreateTopic(Topics.Thresholds, 1);
        broker.CreateTopic(Topics.Predictions, 1);
        await PublishAsync(broker.Address, Update(9) with { Model = "m@v1" }, Update(2) with { Model = "m@v2" });
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddStreamCal(Options(broker.Address, "v1")).AddStreamCal(Options(broker.Address, "v2"));
        using IHost host = builder.Build();
        StreamCalClient stable = host.Services.GetRequiredKeyedService<StreamCalClient>("m@v1");
        StreamCalClient canary = host.Services.GetRequiredKeyedService<StreamCalClient>("m@v2");
        await host.StartAsync(Token);

        await Eventually.True(() => stable.FirstUpdate.IsCompleted && canary.FirstUpdate.IsCompleted);
        Assert.True(canary.Log([1.0], [1.0, 0, 0], "e1") && canary.LogLabel("e1", "B") && canary.LogLabel("e2", "c", ["a", "b"]));
        await host.StopAsync(Token);

        Assert.Equal((9, 2), (stable.Update.Sequence, canary.Update.Sequence));
        Assert.Collection(
            Logged(broker, 3),
            text => Assert.StartsWith("""{"model":"m","version":"v2","id":"e1",""", text),
            text => Assert.Equal("""{"model":"m","id":"e1","label":"b"}""", text),
            text => Assert.Equal("""{"model":"m","id":"e2","label":"c","version":"v2","set":["a","b"]}""", text));
    }

    [Fact]
    public async Task A_client_follows_a_rebuilt_deployment_whose_topic_has_passed_the_old_offset()
    {
        using var old = new EmbeddedBroker();
        using var rebuilt = new EmbeddedBroker();
        old.CreateTopic(Topics.Thresholds, 1);
        rebuilt.CreateTopic(Topics.Thresholds, 1);
        await PublishAsync(old.Address, Update(5000));
        await PublishAsync(rebuilt.Address, Update(1) with { Epoch = 2 }, Update(1) with { Model = "n" }, Update(2) with { Model = "n" });
        rebuilt.GoDown();
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddStreamCal(Options($"{old.Address},{rebuilt.Address}"));
        using IHost host = builder.Build();
        StreamCalClient client = host.Services.GetRequiredService<StreamCalClient>();
        await host.StartAsync(Token);
        await Eventually.True(() => client.Update?.Sequence == 5000);

        old.GoDown();
        rebuilt.ComeUp();

        await Eventually.True(() => client.Update.Sequence == 1);
        await host.StopAsync(Token);
    }

    [Fact]
    public void Options_come_from_configuration()
    {
        IConfiguration section = Section(
            "Brokers=kafka:9092", "Model=m", "Version=2", "Classes:0=b", "Classes:1=a", "Alpha=0.05", "StaleAfter=02:00:00",
            "Kafka:security.protocol=SASL_SSL", "Kafka:SASL_PASSWORD=secret");
        using ServiceProvider services = new ServiceCollection()
            .AddStreamCal(section)
            .AddStreamCal(Section("Brokers=kafka:9092", "Model=n"), ["x", "y"])
            .BuildServiceProvider();

        StreamCalOptions options = services.GetRequiredKeyedService<StreamCalClient>("m@2").Options;

        Assert.Equal(("kafka:9092", 0.05, TimeSpan.FromHours(2)), (options.Brokers, options.Alpha, options.StaleAfter));
        Assert.Equal(["b", "a"], options.Classes);
        Assert.Equal(
            ["sasl.password=secret", "security.protocol=SASL_SSL"], options.Kafka.Select(each => $"{each.Key}={each.Value}").Order());
        Assert.Equal(["x", "y"], services.GetRequiredKeyedService<StreamCalClient>("n").Options.Classes);
    }

    [Theory]
    [InlineData("Brokers", "Model=m")]
    [InlineData("Alhpa", "Brokers=k", "Model=m", "Alhpa=0.1")]
    [InlineData("Alpha", "Brokers=k", "Model=m", "Alpha=ten")]
    [InlineData("given twice", "Brokers=k", "Model=m@v1", "Version=v2")]
    [InlineData("above zero", "Brokers=k", "Model=m", "StaleAfter=00:00:00")]
    [InlineData("Keep one", "Brokers=k", "Model=m", "Classes:0=c")]
    public void Bad_configuration_is_refused_with_its_section_and_cause(string cause, params string[] settings)
    {
        string message =
            Assert.Throws<ArgumentException>(() => new ServiceCollection().AddStreamCal(Section(settings), ["a", "b"])).Message;

        Assert.Contains("section 'StreamCal'", message);
        Assert.Contains(cause, message);
    }

    [Theory]
    [InlineData(UpdateStatus.Ok, 500, 14, HealthStatus.Healthy)]
    [InlineData(UpdateStatus.Drifted, 500, 14, HealthStatus.Healthy)]
    [InlineData(UpdateStatus.Degraded, 500, 14, HealthStatus.Degraded)]
    [InlineData(UpdateStatus.Ok, 500, 16, HealthStatus.Degraded)]
    [InlineData(UpdateStatus.Ok, 0, 16, HealthStatus.Healthy)]
    public async Task Health_goes_by_the_update_and_its_age(UpdateStatus status, int events, int minutes, HealthStatus expected)
    {
        IServiceCollection collection = new ServiceCollection()
            .AddLogging()
            .AddSingleton<TimeProvider>(new FakeTimeProvider(Stored.Time.AddMinutes(minutes)))
            .AddStreamCal(Options("unused"))
            .AddStreamCal(Options("unused", "v2"))
            .AddStreamCal(Options("unused", "v3"));
        collection.AddHealthChecks().AddStreamCal().AddStreamCal("m@v2").AddStreamCal("m@v3", HealthStatus.Unhealthy);
        using ServiceProvider services = collection.BuildServiceProvider();
        StreamCalClient client = services.GetRequiredService<StreamCalClient>();
        client.Follower.Receive(Message(Update(1) with { Status = status, Window = new() { Size = events } }));
        client.Follower.CatchUp();

        HealthReport report = await services.GetRequiredService<HealthCheckService>().CheckHealthAsync(Token);

        Assert.Equal(expected, report.Entries["streamcal"].Status);
        Assert.Equal(60.0 * minutes, report.Entries["streamcal"].Data["ageSeconds"]);
        Assert.Equal(HealthStatus.Degraded, report.Entries["streamcal:m@v2"].Status);
        Assert.Equal(HealthStatus.Unhealthy, report.Entries["streamcal:m@v3"].Status);
    }

    private static StreamCalOptions Options(string brokers, string version = null) =>
        new() { Brokers = brokers, Model = "m", Version = version, Classes = ["a", "b", "c"] };

    private static IConfigurationSection Section(params string[] settings) => new ConfigurationBuilder()
        .AddCommandLine([.. settings.Select(setting => $"StreamCal:{setting}")])
        .Build()
        .GetSection("StreamCal");

    private static string[] Logged(EmbeddedBroker broker, int count)
    {
        using IConsumer<Ignore, string> consumer =
            new ConsumerBuilder<Ignore, string>(new ConsumerConfig { BootstrapServers = broker.Address, GroupId = "test" }).Build();
        consumer.Assign(new TopicPartitionOffset(Topics.Predictions, 0, 0));
        return [.. Enumerable.Range(0, count).Select(_ => consumer.Consume(TimeSpan.FromMinutes(1)).Message.Value)];
    }
}
