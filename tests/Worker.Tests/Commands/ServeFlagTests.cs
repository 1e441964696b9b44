namespace StreamCal.Worker.Tests.Commands;

public sealed class ServeFlagTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("--kafka sasl.pasword=hunter2", "sasl.pasword")]
    [InlineData("--kafka sasl.password:hunter2", "key=value")]
    [InlineData("--kafka sasl.password=hunter2 --kafka security.protocol=hunter2", "[secret]")]
    [InlineData("--kafak=sasl.password=hunter2", "Did you mean '--kafka'?")]
    [InlineData("--brokers me:hunter2@127.0.0.1:1", "Credentials go in --kafka")]
    [InlineData("--brokers ", "Give host:port")]
    [InlineData("--kafka enable.auto.commit=false", "sets 'enable.auto.commit' itself")]
    [InlineData("--kafka sasl.mechanism=OAUTHBEARER", "no source of tokens")]
    [InlineData("--memory-limit 2", "such as 2GiB")]
    [InlineData("--schema-registry me:hunter2@registry", "http")]
    [InlineData("--urls localhost:8080", "http://0.0.0.0:8080")]
    [InlineData("--urls http://my-laptop:8080", "not an address to listen on")]
    [InlineData("--state-topic streamcal.routed", "named for 2 uses")]
    [InlineData("--rejected-topic a/b", "not a Kafka name")]
    public async Task A_bad_flag_stops_the_start_and_shows_no_secret(string flags, string message)
    {
        Run run = await Run.Of(["serve", "--models", folder.Root, .. flags.Split(' ')]);

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(message, run.Errors);
        Assert.DoesNotContain("hunter2", run.Errors + run.Output);
    }

    [Theory]
    [InlineData("hunter2\n", "hunter2")]
    [InlineData(" hunter2 \r\n", " hunter2 ")]
    public void A_secret_that_was_made_from_a_file_loses_its_line_end_alone(string variable, string used) =>
        Assert.Equal(used, Worker.Commands.KafkaFlags.WithoutLineEnd(variable));

    [Fact]
    public async Task Every_bad_model_is_reported_at_once()
    {
        folder.Write("a/model.json", "{}");
        folder.Write("b/reservoir.csv", "x,y\n1,2");
        folder.Write("c d/reservoir.csv", "");

        Run run = await Run.Of("serve", "--models", folder.Root);

        Assert.Equal(2, run.ExitCode);
        Assert.All(["There is no reservoir", "no column 'label'", "Rename it"], cause => Assert.Contains(cause, run.Errors));
    }
}
