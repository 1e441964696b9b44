using StreamCal.Formats.Messages;
using StreamCal.Formats.Settings;
using StreamCal.Formats.Tables;
using static StreamCal.Formats.Tests.Files;

namespace StreamCal.Formats.Tests.Messages;

public class OwnShapeTests
{
    private const string Nested = """{"id":"request_id","time":"meta.at","features":"request.inputs","probabilities":"response.scores"}""";
    private const string Expected = "r1 2026-03-01 12:00:00Z 1 2 | 0.25 0.75";

    [Theory]
    [InlineData(Nested, """
        {"id":"customer","model":"theirs","request_id":"r1","meta":{"at":1772366400},"request":{"inputs":{"größe":1,"width":2}},"response":{"scores":[0.25,0.75]}}
        """)]
    [InlineData(Nested, """{"request_id":"r1","meta.at":1772366400,"request.inputs":[1,2],"response":"{\"scores\":{\"soil\":0.75}}"}""")]
    [InlineData(Nested, """
        {"request_id":{"string":"r1"},"meta":{"at":{"long":1772366400}},"request":{"inputs":{"größe":{"double":1},"width":{"int":2}}},"response":{"scores":{"array":[0.25,0.75]}}}
        """)]
    [InlineData(Nested, """{"id":"r1","time":1772366400,"features":[1,2],"probabilities":0.75}""")]
    [InlineData("""["features=.","probabilities=risk"]""", """{"id":"r1","time":1772366400,"width":2,"größe":1,"risk":0.75}""")]
    [InlineData("""["features=.","probabilities=risk"]""", """{"id":"r1","time":1772366400,"features":[1,2],"probabilities":0.75}""")]
    [InlineData("""{"features":".","probabilities":"."}""", """{"id":"r1","time":1772366400,"width":2,"größe":1,"p_crop":0.25,"p_soil":0.75}""")]
    [InlineData("""{"features":"$.in[1].data","probabilities":"out.0"}""",
        """{"id":"r1","time":1772366400,"in":[{"data":[9,9]},{"data":[[1,2]]}],"out":[{"labels":["soil","crop"],"scores":[0.75,0.25]}]}""")]
    public void A_message_and_a_dump_of_it_give_the_same_event(string fields, string message)
    {
        var sink = new Sink(settings: $$"""{"fields":{{fields}}}""");

        Assert.Equal([Expected], sink.Take(message).Lines);
        Assert.Equal([Expected], ReadEvents(message, settings: sink.Settings.Columns).Lines);
    }

    [Theory]
    [InlineData("request_id,meta.at,request.inputs.größe,request.inputs.width,response.scores.crop,response.scores.soil,host\nr1,1772366400,1,2,.25,.75,h")]
    [InlineData("request_id,meta,request,response\nr1,{'at': 1772366400},\"{'inputs': [1, 2]}\",{'scores': 0.75}")]
    public void A_dump_that_was_saved_as_CSV_is_read_too(string csv)
    {
        Reading reading = ReadEvents(csv, settings: Columns(Nested));

        Assert.Equal([Expected], reading.Lines);
        Assert.Empty(reading.Warnings);
    }

    [Fact]
    public void A_reservoir_in_the_usual_shape_is_read_under_the_same_settings() =>
        Assert.Equal(
            ReadReservoir(Clean).Reservoir.Hash, ReadReservoir(Clean.Replace("id,", "request_id,"), Columns(Nested)).Reservoir.Hash);

    [Fact]
    public void A_wrong_path_is_named()
    {
        const string Message = """{"request_id":"r1","request":{"inputs":[1,2]},"response":{"score":0.75}}""";

        Refuses(() => new Sink(settings: $$"""{"fields":{{Nested}}}""").Take(Message), "no 'response.scores'", "'fields'");
        Refuses(() => ReadEvents(Message, settings: Columns(Nested)), "no 'response.scores'", "'fields'");
    }

    [Fact]
    public void Labels_and_versions_have_paths_and_labels_in_the_usual_shape_still_count()
    {
        var sink = new Sink(settings: """{"fields":{"id":"key","label":"outcome.class","version":"build","probabilities":"scores"}}""");

        sink.Take("""{"key":"a","outcome":{"class":"soil"},"build":3,"version":"of the schema"}""").Take("""{"id":"b","label":"crop"}""");

        Assert.Equal([("a", "soil"), ("b", "crop")], sink.Labels.Select(label => (label.Id, label.Label)));
        Assert.Equal(["3", null], sink.Versions);
    }

    [Fact]
    public void An_empty_path_hides_a_part() => Assert.Null(Assert.Single(
        new Sink(settings: """{"fields":{"version":""}}""").Take("""{"version":3,"features":[1,2],"probabilities":1}""").Versions));

    [Theory]
    [InlineData("""{"fields":{"feature":"x"}}""", "Did you mean 'features'?")]
    [InlineData("""{"fields":"request.inputs"}""", "a part and its path")]
    [InlineData("""{"fields":["id=a","id=b"]}""", "given 2 times")]
    [InlineData("""{"fields":{"id":["a"]}}""", "is not a path")]
    [InlineData("""{"fields":"{id"}""", "'fields': The JSON breaks")]
    [InlineData("""{"topic":"^scoring.*"}""", "is not a topic's name")]
    public void A_bad_setting_is_refused(string json, string cause) => Refuses(() => ModelJson.Parse(json, new()), cause);

    [Theory]
    [InlineData("""{"probabilities":0.75,"id":7}""", null)]
    [InlineData("""{"probabilities":0.75,"id":7,"segment":"PRO"}""", "pro")]
    [InlineData("""{"probabilities":0.75,"id":7,"features":{"plan":"free"}}""", "free")]
    [InlineData("""{"probabilities":0.75,"id":7,"features":[1,"pro"]}""", "pro")]
    [InlineData("""{"probabilities":0.75,"id":7,"segment":"other"}""", null)]
    public void A_request_for_a_set_needs_only_probabilities(string json, string? segment)
    {
        ModelSettings settings = ModelJson.Parse("""{"segment-by":"Plan"}""", new());
        var read = ReadReservoir("x,plan,p_b,label\n1,free,0.5,a\n2,pro,0.5,b", settings.Columns);

        var request = SetRequest.Read(Utf8(json), read.Schema, settings);

        Assert.Equal([0.25, 0.75], request.Probabilities);
        Assert.Equal(("7", segment, "plan"), (request.Id, request.Segment, settings.For(read.Reservoir).SegmentBy));
    }

    private static ColumnSettings Columns(string fields) => ModelJson.Parse($$"""{"fields":{{fields}}}""", new()).Columns;
}
