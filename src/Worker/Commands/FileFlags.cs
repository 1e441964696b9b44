using System.CommandLine;
using StreamCal.Formats;
using StreamCal.Formats.Events;
using StreamCal.Formats.Settings;
using StreamCal.Formats.Tables;
using StreamCal.Models.Loading;
using StreamCal.Worker.Screen;

namespace StreamCal.Worker.Commands;

/// <summary>The flags that name a reservoir, its settings and a file of events, and the reading of what they name.</summary>
internal sealed class FileFlags
{
    private readonly Option<string> reservoir = new("--reservoir")
    {
        Description = "Labelled rows: CSV, JSON Lines or Parquet, gzipped or not; - for standard input",
        HelpName = "file",
        Required = true,
    };

    private readonly Option<string> events = NewEventsFlag();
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

    public static Option<string> NewEventsFlag() => new("--events")
    {
        Description = "The model's inputs and probabilities: CSV, JSON Lines or Parquet, gzipped or not; - for standard input",
        HelpName = "file",
        Required = true,
    };

    public ModelSettings ReadSettings(ParseResult parsed) =>
        settings.Read(parsed, parsed.GetValue(modelJson) is { } path ? ModelJson.Read(path, new()) : new());

    public Model ReadModel(ParseResult parsed, ModelSettings given)
    {
        string path = parsed.GetRequiredValue(reservoir);
        if (path == InputFile.StandardInput && parsed.GetValue(events) == InputFile.StandardInput)
        {
            throw new InputException("--reservoir and --events are both standard input. Name a file for one of them.");
        }

        using InputFile file = InputFile.Open(path);
        using IDisposable bar = terminal.ShowProgress("Reading the reservoir", () => file.Progress);
        return Model.Read(
            Path.GetFileName(Path.GetDirectoryName(Path.GetFullPath(path))) is { Length: > 0 } folder ? folder : "model", file, given);
    }

    public IEnumerable<DecodedEvent> ReadEvents(ParseResult parsed, Model model, bool needsLabels)
    {
        using InputFile input = InputFile.Open(parsed.GetRequiredValue(events));
        using IDisposable bar = terminal.ShowProgress("Working through the events", () => input.Progress);
        var file = new EventFile(input, model.Settings.Columns, terminal.Warn);
        using var rejections = new RejectedRows(terminal);
        long missing = 0;
        foreach (DecodedEvent item in new EventRows(file, model.Schema, needsLabels).Read(rejections.Report))
        {
            missing += item.Missing;
            yield return model.Settings.MaxAge is null || item.Event.Time is not null ? item
                : throw file.Refusal($"{file.Table.Place}: The event has no time, which 'max-age' needs. Fill in the column 'time'.");
        }

        if (missing > 0)
        {
            file.Warn($"Missing feature values, for which the reservoir's means stand in: {missing}.");
        }
    }
}
