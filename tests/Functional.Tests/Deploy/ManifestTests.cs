using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Json.Schema;
using StreamCal.Functional.Tests.Harness;
using StreamCal.Worker.Commands;
using StreamCal.Worker.Http;
using StreamCal.Worker.Screen;
using YamlDotNet.Serialization;

namespace StreamCal.Functional.Tests.Deploy;

/// <summary>What can be checked of the Dockerfile, Compose file and chart without Docker or Helm. tests/chart has the rest.</summary>
public class ManifestTests
{
    private static readonly JsonNode Values = Yaml("deploy/helm/values.yaml"), Services = Yaml("docker-compose.yml")["services"];
    private static readonly string Templates =
        string.Concat(Directory.GetFiles(Repository.PathOf("deploy/helm/templates")).Select(File.ReadAllText));

    [Fact]
    public async Task Compose_accepts_the_file_and_its_ports_are_on_loopback()
    {
        await new Child(Tool.Require("docker-compose"), ["-f", Repository.PathOf("docker-compose.yml"), "config", "-q"]).SucceedAsync();

        Assert.Equal(4, Listed("ports").Count(port => port.StartsWith("127.0.0.1:", StringComparison.Ordinal)));
        Assert.Equal(4, Listed("ports").Length);
        Assert.All(Listed("volumes"), volume => Assert.True(Path.Exists(Repository.PathOf(volume.Split(':')[0])), volume));
    }

    [Fact]
    public void The_commands_of_the_image_and_of_compose_are_ones_that_the_program_takes()
    {
        string dockerfile = Text("Dockerfile");
        JsonNode[] commands = [JsonNode.Parse(Regex.Match(dockerfile, "CMD (.*)").Groups[1].Value), Services["worker"]["command"],
            Services["feed"]["command"]];

        Assert.All(commands, command => Assert.Empty(
            Cli.Build(new Terminal(TextWriter.Null, TextWriter.Null)).Parse([.. command.AsArray().Select(word => (string)word)]).Errors));
        Assert.Contains($"USER {Values["podSecurityContext"]["runAsUser"]}\n", dockerfile);
        string port = Regex.Match(dockerfile, @"EXPOSE (\d+)").Groups[1].Value;
        Assert.All(commands[..2], command => Assert.EndsWith($":{port}", (string)command.AsArray()[^1]));
        Assert.Contains($"worker:{port}", Text("deploy/prometheus/prometheus.yml"));
        Assert.All([$"containerPort: {port}\n", $"--urls=http://*:{port}\n"], line => Assert.Contains(line, Templates));
        Assert.True(Services["worker"]["environment"].AsObject().ContainsKey(WriteGuard.TokenVariable));
    }

    [Fact]
    public void The_values_meet_their_schema_and_are_the_ones_that_the_templates_use()
    {
        JsonSchema schema = JsonSchema.FromText(Text("deploy/helm/values.schema.json"));
        JsonNode misspelt = Values.DeepClone();
        misspelt["kafka"]["broker"] = "x";
        string[] used = [.. Regex.Matches(Templates, @"\.Values((\.\w+)+)").Select(match => match.Groups[1].Value).Distinct()];

        Assert.True(schema.Evaluate(JsonSerializer.SerializeToElement(Values)).IsValid);
        Assert.False(schema.Evaluate(JsonSerializer.SerializeToElement(misspelt)).IsValid);
        Assert.All(used, path => Assert.NotNull(ValueAt(path)));
        Assert.All(Leaves(Values), leaf => Assert.Contains(used, path => $"{leaf}.".StartsWith($"${path}.", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task A_worker_runs_with_the_flags_of_the_chart_and_answers_its_probes()
    {
        using var models = new TempFolder();
        string[] flags = [.. Regex.Matches(Templates, @"- (--[a-z-]+=)\{\{ \.Values(\S+) \}\}")
            .Select(flag => flag.Groups[1].Value + ValueAt(flag.Groups[2].Value))];
        string[] routes = [.. Regex.Matches(Templates, @"path: (/\w+)").Select(route => route.Groups[1].Value).Distinct()];

        using WorkerProcess worker = await WorkerProcess.StartAsync(models.Root, flags);

        Assert.Equal((7, 3), (flags.Length, routes.Length));
        Assert.Equal(["http://*:8080"], FlagValues.Urls("http://*:8080"));
        Assert.All(
            [$"prefix: {KafkaFlags.VariablePrefix}\n", $"name: {WriteGuard.TokenVariable}\n"], line => Assert.Contains(line, Templates));
        await Task.WhenAll(
            routes.Select(route => Eventually.True(async () => (await worker.Http.GetAsync(route)).IsSuccessStatusCode, route)));
    }

    [Fact]
    public void The_chart_has_the_version_of_the_program_and_the_documented_names_for_the_schema_registry()
    {
        string version = typeof(Cli).Assembly.GetName().Version.ToString(3);
        string[] names = [.. Regex.Matches(Templates, @"STREAMCAL_SCHEMA\w+|--schema-[a-z]+").Select(name => name.Value)];

        Assert.Equal(version, (string)Yaml("deploy/helm/Chart.yaml")["appVersion"]);
        Assert.Equal(4, names.Length);
        Assert.All(names, name => Assert.Contains(name, Text("docs/existing-topic.md")));
    }

    private static string Text(string file) => File.ReadAllText(Repository.PathOf(file));

    private static JsonNode Yaml(string file) =>
        JsonSerializer.SerializeToNode(
            new DeserializerBuilder().WithAttemptingUnquotedStringTypeDeserialization().Build().Deserialize<object>(Text(file)));

    private static string[] Listed(string key) =>
        [.. Services.AsObject().SelectMany(service => service.Value[key]?.AsArray() ?? []).Select(item => (string)item)];

    private static JsonNode ValueAt(string path) => path.Split('.')[1..].Aggregate(Values, (node, key) => node?[key]);

    private static IEnumerable<string> Leaves(JsonNode node) =>
        node is JsonObject { Count: > 0 } parent ? parent.SelectMany(child => Leaves(child.Value)) : [node.GetPath()];
}
