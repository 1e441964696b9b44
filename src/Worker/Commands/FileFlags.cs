using System.CommandLine;
using StreamCal.Formats;
using StreamCal.Formats.Settings;
using StreamCal.Formats.Tables;
using StreamCal.Models.Loading;
using StreamCal.Worker.Screen;

namespace StreamCal.Worker.Commands;

/// <summary>The flags that name a reservoir, its settings and a file of events.</summary>
internal sealed class FileFlags
{
    private readonly Option<string> reservoir = new("--reservoir")
    {
        Description = "Labelled rows: CSV, JSON Lines or Parquet, gzipped or not; - for standard input",
        HelpName = "file",
        Required = true,
    };

    private readonly Option<string> events = NewEventsFlag(required: true);
    private readonly Option<string> modelJson = new("--settings") { Description = "A model.json; flags override it", HelpName = "file" };
    private readonly SettingFlags settings;
    private readonly Terminal terminal;

    public FileFlags(Command command, Terminal terminal, Func<Setting, bool> include)
    {
        this.terminal = terminal;
        command.Add(reservoir);
        command.Add(events);
        command.Add(modelJson);
        settings = new SettingFlags(command, setting => setting.Scope != SettingScope.Service && include(setting));
    }

    public static Option<string> NewEventsFlag(bool required) => new("--events")
    {
        Description = "The model's inputs and probabilities: CSV, JSON Lines or Parquet, gzipped or not; - for standard input",
        HelpName = "file",
        Required = required,
    };

    public static Option<string> NewLabelsFlag() => new("--labels")
    {
        Description = "Late labels, in the columns id, label and time (when the label became known)",
        HelpName = "file",
    };

    /// <summary>Standard input can be read only once.</summary>
    public static void CheckStandardInput(ParseResult parsed)
    {
        string[] flags = [.. parsed.CommandResult.Command.Options.OfType<Option<string>>()
            .Where(flag => flag.Name is "--reservoir" or "--events" or "--labels" && parsed.GetValue(flag) == InputFile.StandardInput)
            .Select(flag => flag.Name)];
        if (flags.Length > 1)
        {
            throw new InputException($"{flags[0]} and {flags[1]} are both standard input. Name a file for one of them.");
        }
    }

    public string EventsPath(ParseResult parsed) => parsed.GetRequiredValue(events);

    public ModelSettings ReadSettings(ParseResult parsed) =>
        settings.Read(parsed, parsed.GetValue(modelJson) is { } path ? ModelJson.Read(path, new()) : new());

    /// <summary>The model is named for its reservoir's folder, as in the service.</summary>
    public Model ReadModel(ParseResult parsed, ModelSettings given)
    {
        string path = parsed.GetRequiredValue(reservoir);
        using InputFile file = InputFile.Open(path);
        using IDisposable bar = terminal.ShowProgress("Reading the reservoir", () => file.Progress);
        string? folder = Path.GetFileName(Path.GetDirectoryName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path))));
        var model = Model.Read(string.IsNullOrEmpty(folder) ? "model" : folder, file, given);
        foreach (string warning in model.Schema.Warnings)
        {
            terminal.Warn($"{file.Name}: {warning}");
        }

        return model;
    }
}
