using System.CommandLine;
using StreamCal.Formats.Settings;

namespace StreamCal.Worker.Commands;

/// <summary>A command's flags for the settings of a model.</summary>
internal sealed class SettingFlags
{
    private readonly Dictionary<string, Option> flags = [];

    public SettingFlags(Command command, Func<Setting, bool> include)
    {
        foreach (Setting setting in Setting.All.Where(include))
        {
            Option flag = setting.Placeholder is null
                ? new Option<bool>($"--{setting.Name}")
                : new Option<string[]>($"--{setting.Name}") { HelpName = setting.Placeholder };
            flag.Description = setting.Help;
            flags[setting.Name] = flag;
            command.Add(flag);
        }
    }

    public ModelSettings Read(ParseResult parsed, ModelSettings defaults) => Setting.ApplyAll(
        defaults,
        flags.Where(flag => parsed.GetResult(flag.Value) is { Implicit: false }).Select(flag => (flag.Key, Values(parsed, flag.Value))),
        name => $"--{name}");

    private static string[] Values(ParseResult parsed, Option flag) =>
        flag is Option<bool> truth ? [parsed.GetValue(truth).ToString()] : parsed.GetValue((Option<string[]>)flag)!;
}
