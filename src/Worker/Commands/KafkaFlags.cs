using System.Collections;
using System.CommandLine;
using System.Text.RegularExpressions;
using StreamCal.Core;
using StreamCal.Formats;
using StreamCal.Streaming.Kafka;

namespace StreamCal.Worker.Commands;

/// <summary>How to reach a cluster. librdkafka's settings come from a file, then the environment, then flags; the later wins.</summary>
internal sealed partial class KafkaFlags
{
    public const string VariablePrefix = "STREAMCAL_KAFKA__";

    private readonly Option<string> brokers = new("--brokers") { HelpName = "host:port,…" };
    private readonly Option<string[]> pairs = new("--kafka")
    {
        Description = $"A librdkafka setting; repeatable. For secrets, prefer a variable such as {VariablePrefix}SASL_PASSWORD",
        HelpName = "key=value",
    };

    private readonly Option<string> file = new("--kafka-config")
    {
        Description = "A file of librdkafka settings, key=value on each line",
        HelpName = "file",
    };

    public KafkaFlags(Command command, bool brokersRequired)
    {
        brokers.Required = brokersRequired;
        brokers.Description = brokersRequired ? "The Kafka cluster" : "The Kafka cluster (default: an embedded broker that keeps nothing)";
        command.Add(brokers);
        command.Add(pairs);
        command.Add(file);
    }

    public static Option<string> NewTopicFlag(string name, string fallback, string description)
    {
        var flag = new Option<string>(name) { Description = description, HelpName = "name", DefaultValueFactory = _ => fallback };
        flag.Validators.Add(result =>
        {
            if (result.Tokens is [var given] && !TopicName().IsMatch(given.Value))
            {
                result.AddError(
                    $"{name}: {Wording.Quote(given.Value)} is not a Kafka name. Use letters, digits, dots, dashes and underscores.");
            }
        });
        return flag;
    }

    public static IEnumerable<KeyValuePair<string, string>> FromEnvironment() =>
        from DictionaryEntry variable in Environment.GetEnvironmentVariables()
        let name = (string)variable.Key
        where name.StartsWith(VariablePrefix, StringComparison.Ordinal)
        select KeyValuePair.Create(name[VariablePrefix.Length..].ToLowerInvariant().Replace('_', '.'), WithoutLineEnd(variable.Value));

    /// <summary>A secret that was made from a file ends with that file's newline.</summary>
    public static string WithoutLineEnd(object? variable) => $"{variable}".TrimEnd('\r', '\n');

    public KafkaSettings Read(ParseResult parsed)
    {
        Dictionary<string, string> given = [];
        if (parsed.GetValue(file) is { } path)
        {
            foreach ((int at, string line) in Lines(path).Index().Where(each => each.Item.Trim() is not ("" or ['#', ..])))
            {
                Add(given, line, $"{path}, line {at + 1}");
            }
        }

        foreach ((string key, string value) in FromEnvironment())
        {
            given[key] = value;
        }

        Array.ForEach(parsed.GetValue(pairs) ?? [], pair => Add(given, pair, "--kafka"));

        // An empty list is most often an unset variable, and must not quietly start a broker that keeps nothing.
        var settings = new KafkaSettings(parsed.GetValue(brokers) ?? "", given);
        if (parsed.GetValue(brokers) is { } list && (string.IsNullOrWhiteSpace(list) || list.Contains('@')))
        {
            throw new InputException("--brokers: Give host:port, or several with commas. Credentials go in --kafka.");
        }

        settings.Check();
        return settings;
    }

    // The text is not shown, since it may be a secret.
    private static void Add(Dictionary<string, string> settings, string pair, string place)
    {
        string[] parts = pair.Split('=', 2, StringSplitOptions.TrimEntries);
        settings[parts[0]] = parts.Length == 2 ? parts[1] : throw new InputException("There is no equals sign. Write key=value.").At(place);
    }

    private static string[] Lines(string path)
    {
        try
        {
            return File.ReadAllLines(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException("The file cannot be read. Check the path and its permissions.").At(path);
        }
    }

    [GeneratedRegex(@"^[A-Za-z0-9._-]{1,200}\z")]
    private static partial Regex TopicName();
}
