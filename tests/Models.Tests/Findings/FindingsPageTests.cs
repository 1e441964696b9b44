using System.Text.RegularExpressions;

namespace StreamCal.Models.Tests.Findings;

public sealed class FindingsPageTests
{
    [Fact]
    public void The_page_has_a_row_and_a_heading_for_each_code_and_no_other()
    {
        string page = File.ReadAllText(Repository.PathOf("docs/findings.md"));
        string[] projects = ["src/Core", "src/Models"];
        string source = string.Concat(projects
            .SelectMany(project => Directory.GetFiles(Repository.PathOf(project), "*.cs", SearchOption.AllDirectories))
            .Select(File.ReadAllText));

        string[] codes = Found(source, @"\bCode = ""([a-z-]+)""");

        Assert.Contains("drift", codes);
        Assert.Equal(codes, Found(page, @"(?m)^\| \[`([a-z-]+)`\]"));
        Assert.Equal(codes, Found(page, "(?m)^### `([a-z-]+)`"));
    }

    private static string[] Found(string text, string pattern) =>
        [.. Regex.Matches(text, pattern).Select(match => match.Groups[1].Value).Order()];
}
