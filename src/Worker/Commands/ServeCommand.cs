using System.CommandLine;
using StreamCal.Formats;
using StreamCal.Formats.Registry;
using StreamCal.Formats.Settings;
using StreamCal.Streaming.Catalogues;
using StreamCal.Streaming.Kafka;
using StreamCal.Worker.Hosting;
using StreamCal.Worker.Http;
using StreamCal.Worker.Screen;

namespace StreamCal.Worker.Commands;

internal sealed class ServeCommand : Command
{
    private const string RegistryVariablePrefix = "STREAMCAL_SCHEMA_REGISTRY_";

    private static readonly TopicNames Usual = new();

    private readonly Option<string> models = new("--models")
    {
        Description = "A folder with <name>/reservoir.csv for each model",
        HelpName = "folder",
        Required = true,
    };
    private readonly Option<string> urls = FlagValues.NewUrlsFlag();
    private readonly Option<string> group =
        KafkaFlags.NewTopicFlag("--group", "streamcal", "What the names of the consumer groups start with");
    private readonly Option<string> predictions = KafkaFlags.NewTopicFlag("--predictions-topic", Usual.Predictions, "Events, in");
    private readonly Option<string> thresholds = KafkaFlags.NewTopicFlag("--thresholds-topic", Usual.Thresholds, "Updates, out");
    private readonly Option<string> rejected = KafkaFlags.NewTopicFlag("--rejected-topic", Usual.Rejected, "Unusable messages, out");
    private readonly Option<string> routed = KafkaFlags.NewTopicFlag("--routed-topic", Usual.Routed, "Internal: events regrouped by model");
    private readonly Option<string> state = KafkaFlags.NewTopicFlag("--state-topic", Usual.State, "Internal: checkpoints");
    private readonly Option<string> partitions = new("--partitions")
    {
        Description = "For topics that the worker creates (default 16)",
        HelpName = "count",
    };
    private readonly Option<string> checkpoints = new("--checkpoint-interval")
    {
        Description = "The least time between checkpoints (default 5s)",
        HelpName = "duration",
    };
    private readonly Option<string> logFormat = new("--log-format")
    {
        Description = "text or json (default: text on a terminal, else json)",
        HelpName = "name",
    };
    private readonly Option<string> memoryLimit = new("--memory-limit")
    {
        Description = "The memory to plan for, such as 2GiB (default: the container's limit)",
        HelpName = "size",
    };
    private readonly Option<string> schemaRegistry = new("--schema-registry")
    {
        Description = $"Reads Avro and JSON in Confluent's framing. See {RegistryVariablePrefix}USER, _PASSWORD and _CA_FILE",
        HelpName = "url",
    };
    private readonly KafkaFlags kafka;
    private readonly SettingFlags defaults;
    private readonly Terminal terminal;

    public ServeCommand(Terminal terminal)
        : base("serve", "Run the service. Flags for a model's settings are defaults, which each model.json can override")
    {
        this.terminal = terminal;
        Add(models);
        kafka = new KafkaFlags(this, brokersRequired: false);
        Array.ForEach([urls, group, predictions, thresholds, rejected, routed, state, partitions, checkpoints], Add);
        Array.ForEach([logFormat, memoryLimit, schemaRegistry], Add);
        defaults = new SettingFlags(this, _ => true);
        SetAction(RunAsync);
    }

    private static ILoggingBuilder AddConsole(ILoggingBuilder logging, bool json) => json
        ? logging.AddJsonConsole(format =>
        {
            format.TimestampFormat = "O";
            format.UseUtcTimestamp = true;
        })
        : logging.AddSimpleConsole(format =>
        {
            format.TimestampFormat = "HH:mm:ss ";
            format.SingleLine = true;
        });

    private static RegistrySettings RegistryAt(string url)
    {
        static string? Variable(string name) =>
            KafkaFlags.WithoutLineEnd(Environment.GetEnvironmentVariable(RegistryVariablePrefix + name)) is { Length: > 0 } text
                ? text
                : null;

        return new RegistrySettings(url) { User = Variable("USER"), Password = Variable("PASSWORD"), CaFile = Variable("CA_FILE") };
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        ServiceSettings settings = ReadSettings(parsed);
        bool json = parsed.Read(logFormat, text => SettingValues.Choice(text, ["text", "json"]) == "json", !terminal.IsInteractive);
        var catalogue = new Catalogue(parsed.GetRequiredValue(models), defaults.Read(parsed, new()));
        await using var service = new Service(settings, catalogue, logging => AddConsole(logging, json));
        await service.StartAsync();
        await service.WaitAsync(cancellation);
    }

    private ServiceSettings ReadSettings(ParseResult parsed) => new(ReadStreaming(parsed))
    {
        Urls = parsed.Read(urls, FlagValues.Urls, [ServiceSettings.DefaultUrl]),
        Token = () => Environment.GetEnvironmentVariable(WriteGuard.TokenVariable)?.Trim() is { Length: > 0 } token ? token : null,
        MemoryLimit = parsed.Read<long?>(memoryLimit, text => FlagValues.Bytes(text), null),
        SchemaRegistry = parsed.Read<RegistrySettings?>(schemaRegistry, RegistryAt, null),
    };

    private StreamingSettings ReadStreaming(ParseResult parsed)
    {
        string[] names = [.. new[] { predictions, thresholds, rejected, routed, state }.Select(parsed.GetRequiredValue)];
        InputException.ThrowIfAny(names.CountBy(name => name).Where(name => name.Value > 1)
            .Select(name => $"The topic '{name.Key}' is named for {name.Value} uses. Give each its own."));
        var usual = new StreamingSettings(kafka.Read(parsed));
        return usual with
        {
            Topics = new() { Predictions = names[0], Thresholds = names[1], Rejected = names[2], Routed = names[3], State = names[4] },
            Group = parsed.GetRequiredValue(group),
            Partitions = parsed.Read(partitions, text => SettingValues.Count(text, 1, 4_096), usual.Partitions),
            CheckpointInterval = parsed.Read(checkpoints, SettingValues.Duration, usual.CheckpointInterval),
        };
    }
}
