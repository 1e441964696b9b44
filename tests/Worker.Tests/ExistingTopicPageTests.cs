using System.Text;
using System.Text.RegularExpressions;
using StreamCal.Contracts;

namespace StreamCal.Worker.Tests;

public class ExistingTopicPageTests
{
    [Fact]
    public async Task The_example_goes_from_a_dump_to_an_update()
    {
        string page = File.ReadAllText(Repository.PathOf("docs/existing-topic.md"));
        string[] blocks = [.. Regex.Matches(page, "(?s)```json\n(.*?)\n```").Select(block => block.Groups[1].Value)];
        var reservoir = new StringBuilder("tenure,plan,p_stayed,p_left,label\n");
        var dump = new StringBuilder();
        for (int at = 0; at < 200; at++)
        {
            reservoir.Append(null, $"{at % 30},{(at % 2 == 0 ? "pro" : "free")},0.8,0.2,{(at % 5 == 0 ? "left" : "stayed")}").Append('\n');
            dump.Append(blocks[0].Replace("r-1", $"r-{at}")).Append('\n');
        }

        using var folder = new TempFolder();
        folder.Write("models/churn/reservoir.csv", reservoir.ToString());
        folder.Write("models/churn/model.json", blocks[1]);
        folder.Write("dump.jsonl", dump.ToString());
        string[] words = Regex.Match(page, "(?m)^streamcal (calibrate .*)$").Groups[1].Value.Split(' ');

        Run run = await Run.Of([.. words.Select(word => word.Contains('.') ? folder.PathOf(word) : word), "--json"]);

        ThresholdUpdate update = Assert.Single(run.Updates);
        Assert.Equal("", run.Errors);
        Assert.Equal(["stayed", "left"], update.Classes);
        Assert.Equal((200, DateTimeOffset.FromUnixTimeMilliseconds(1772366400000)), (update.Window.Size, update.Window.To));
    }
}
