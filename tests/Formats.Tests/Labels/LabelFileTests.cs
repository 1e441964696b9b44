using StreamCal.Formats.Labels;
using StreamCal.Formats.Tables;
using static StreamCal.Formats.Tests.Files;

namespace StreamCal.Formats.Tests.Labels;

public class LabelFileTests
{
    [Theory]
    [InlineData("id,label,time,set\ne1,soil,2026-03-01T12:00:00Z,\"['crop', 'soil']\"\ne2,NA,,")]
    [InlineData("""
        {"id":"e1","label":"soil","time":1772366400,"set":["crop","soil"]}
        {"id":"e2","label":"NA"}
        """)]
    public void A_file_and_the_messages_made_of_it_give_the_same_labels(string text)
    {
        string[] expected = ["e1 soil 2026-03-01 12:00:00Z crop+soil", "e2 NA  none"];

        LateLabel[] labels = Read(text, Assert.Fail);

        Assert.Equal(expected, labels.Select(Line));
        Assert.Equal(expected, labels.Select(label => Line(Assert.Single(new Sink().Take(label.ToMessage("m")).Labels))));
    }

    [Fact]
    public void A_bad_row_is_rejected_alone()
    {
        List<string> rejected = [];

        Assert.Equal("e3", Assert.Single(Read("id,label,set\n,soil,\ne2,,\ne3,crop,[]\ne4,crop,soil", rejected.Add)).Id);
        Assert.Collection(
            rejected,
            first => Assert.Contains("line 2: The id is missing", first),
            second => Assert.Contains("line 3: The label is missing", second),
            third => Assert.Contains("line 5: 'set' is not a list", third));
    }

    [Fact]
    public void A_file_without_ids_is_refused() =>
        Refuses(() => Read("key,label\ne1,soil", Assert.Fail), "'id' and 'label'", "'id-column'");

    [Fact]
    public void Labels_in_a_dump_of_the_topic_are_no_rejected_events()
    {
        Reading reading = ReadEvents("""
            {"model":"m","id":"e1","features":[1,2],"probabilities":1}
            {"model":"m","id":"e1","label":"soil"}
            """);

        Assert.Equal((1, 0), (reading.Events.Length, reading.Rejected.Count));
        Assert.Contains("line 2: This is a late label", Assert.Single(reading.Warnings));
    }

    private static string Line(LateLabel label) => $"{label.Id} {label.Label} {label.Time:u} {string.Join('+', label.Set ?? ["none"])}";

    private static LateLabel[] Read(string text, Action<string> reject)
    {
        using var file = new InputFile("labels.csv", new MemoryStream(Utf8(text)));
        return [.. new LabelFile(file, new(), Assert.Fail).Read(reject)];
    }
}
