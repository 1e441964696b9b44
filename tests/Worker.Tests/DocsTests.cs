using System.CommandLine;
using System.Text.RegularExpressions;
using StreamCal.Formats.Settings;
using StreamCal.Worker.Commands;
using StreamCal.Worker.Screen;

namespace StreamCal.Worker.Tests;

public class DocsTests
{
    private static readonly Dictionary<string, string> Pages =
        Directory.GetFiles(Repository.PathOf("docs"), "*.md")
            .Append(Repository.PathOf("README.md"))
            .ToDictionary(path => path, File.ReadAllText);

    private static readonly RootCommand Program = Cli.Build(new Terminal(TextWriter.Null, TextWriter.Null));

    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading() => Assert.All(
        Pages.SelectMany(
            page => Regex.Matches(page.Value, @"\]\((?!https?:)([^)#]*)#?([^)]*)\)").Select(link => (Page: page.Key, Link: link.Groups))),
        each =>
        {
            string target = each.Link[1].Length == 0 ? each.Page : Path.GetFullPath(each.Link[1].Value, Path.GetDirectoryName(each.Page));
            Assert.True(Path.Exists(target), target);
            Assert.True(each.Link[2].Length == 0 || Anchors(Pages[target]).Contains(each.Link[2].Value), each.Link[0].Value);
        });

    [Fact]
    public void Every_command_in_the_docs_is_one_that_the_program_takes()
    {
        string[] commands = [.. Pages.Values.SelectMany(page => Regex.Matches(page.Replace("\\\n", ""), "(?m)^ *streamcal (.*)$"))
            .Select(line => line.Groups[1].Value)];

        Assert.NotEmpty(commands);
        Assert.All(commands, command => Assert.Empty(Program.Parse(command).Errors));
    }

    [Fact]
    public void The_settings_page_has_every_setting_and_every_flag_of_serve()
    {
        string page = Pages[Repository.PathOf("docs/settings.md")];

        Assert.All(Setting.All, setting => Assert.Contains($"| `{setting.Name}` | {setting.Help} |", page));
        Assert.All(
            Program.Subcommands.Single(command => command.Name == "serve").Options.Select(flag => flag.Name)
                .Except(Setting.All.Select(each => $"--{each.Name}")),
            flag => Assert.Contains($"`{flag}`", page));
    }

    [Fact]
    public void The_csharp_lines_are_those_of_the_sample()
    {
        string[] lines = [.. Regex.Matches(Pages[Repository.PathOf("docs/client.md")], "(?s)```csharp\n(.*?)\n```")
            .SelectMany(block => block.Groups[1].Value.Split('\n'))];

        Assert.NotEmpty(lines);
        Assert.All(lines, line => Assert.Contains(line, File.ReadAllText(Repository.PathOf("samples/ModelServer/Program.cs"))));
    }

    private static IEnumerable<string> Anchors(string page) =>
        Regex.Matches(page, "(?m)^#+ (.*)$")
            .Select(heading => Regex.Replace(heading.Groups[1].Value.ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-'));
}
