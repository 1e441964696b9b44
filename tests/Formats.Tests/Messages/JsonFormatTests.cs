using StreamCal.Contracts;
using StreamCal.Formats.Events;
using StreamCal.Formats.Messages;
using static StreamCal.Formats.Tests.Files;

namespace StreamCal.Formats.Tests.Messages;

public class JsonFormatTests
{
    private static readonly Schema Three = ReadReservoir("x,y,p_a,p_b,p_c,label\n1,2,1,0,0,a\n3,4,0,1,0,b").Schema;

    [Theory]
    [InlineData("""{"features":[1,2],"probabilities":[0.25,0.75]}""")]
    [InlineData("""{"probabilities":{"soil":0.75,"crop":0.25},"features":{"width":2,"extra":[{}],"gr\u00f6\u00dfe":1}}""")]
    [InlineData("""{"features":[[1],["2"]],"probabilities":0.75,"label":"ignored","more":{"a":[1]}}""")]
    [InlineData("""{"features":{"Größe":[true],"WIDTH":2e0},"probabilities":[0.75],"id":null,"time":null}""")]
    [InlineData("""{"features":[1,2],"probabilities":{"crop":"25%"}}""")]
    [InlineData("\uFEFF{\"features\":[1,2],\"probabilities\":[0.2505,0.7515],\"note\":\"NaN \\\" NaN\"}")]
    public void Every_way_of_writing_an_event_gives_the_same_one(string json) =>
        Assert.Equal(" 1970-01-01 00:00:00Z 1 2 | 0.25 0.75", Describe(Decode(json)));

    [Theory]
    [InlineData("[null,2]")]
    [InlineData("[NaN,2]")]
    [InlineData("[\"NA\",2]")]
    [InlineData("{\"width\":2}")]
    public void A_missing_feature_is_counted(string features) =>
        Assert.Equal(1, Decode($$"""{"features":{{features}},"probabilities":[1,0]}""").Missing);

    [Theory]
    [InlineData("[-1.2,3.1,0.4]", "logits")]
    [InlineData("[2.2,3.1,0.4]", "logits or scores")]
    [InlineData("[-0.6931,-1.3863,-1.3863]", "logarithms")]
    [InlineData("[0.2,0.2,0.2]", "sum to 0.6")]
    [InlineData("[1,0,2]", "labels")]
    [InlineData("2", "looks like a label")]
    [InlineData("\"a\"", "looks like a label")]
    [InlineData("[0.5,0.5]", "2 probabilities for 3 classes")]
    [InlineData("[0.5,0.25,0.125,0.125]", "4 probabilities for 3 classes")]
    [InlineData("[NaN,0.5,0.5]", "is missing")]
    [InlineData("{\"a\":0.5,\"d\":0.5}", "'d' is not a class")]
    public void What_is_not_probabilities_is_rejected_for_what_it_looks_like(string probabilities, string cause) =>
        Refuses(() => Decode($$"""{"features":[1,2],"probabilities":{{probabilities}}}""", Three), cause);

    [Theory]
    [InlineData("", "empty")]
    [InlineData("[1]", "not a JSON object")]
    [InlineData("{\"features\":[1,", "breaks at byte")]
    [InlineData("{\"probabilities\":1,\"features\":[1,,2]}", "breaks at byte 34")]
    [InlineData("{\"features\":[1,2],\"probabilities\":1,,}", "breaks at byte 37")]
    [InlineData("{\"label\":\"soil\"}", "no 'id' and no 'probabilities'")]
    [InlineData("{\"id\":1,\"label\":\"soil\",\"set\":\"soil\"}", "'set' is not a list")]
    [InlineData("{\"id\":1,\"label\":\"soil\",\"features\":[1,2]}", "no 'probabilities'")]
    [InlineData("{\"model\":\"other\",\"features\":[1,2],\"probabilities\":1}", "names the model 'other'")]
    [InlineData("{\"model\":\"m@1\",\"version\":2,\"features\":[1,2],\"probabilities\":1}", "and the version '2'")]
    [InlineData("{\"probabilities\":0.3}", "no 'features'")]
    [InlineData("{\"features\":[1,2]}", "no 'probabilities'")]
    [InlineData("{\"features\":[1,2,3],\"probabilities\":1}", "2 features, and the event has 3")]
    [InlineData("{\"features\":[1,Infinity],\"probabilities\":1}", "feature 'width': 'Infinity' is not a finite number")]
    [InlineData("{\"features\":[1,2],\"probabilities\":1}{}", "breaks at byte 37")]
    [InlineData("{\"features\":[1,2],\"probabilities\":1,\"time\":\"01/02/2026\"}", "day and month could be swapped")]
    [InlineData("{\"features\":[1,2],\"probabilities\":1,\"id\":\"\\ud800\"}", "surrogate")]
    public void A_bad_message_is_rejected_with_its_cause(string json, string cause) => Refuses(() => Decode(json), cause);

    [Fact]
    public void Nesting_and_ids_have_limits()
    {
        Refuses(() => Decode($"{{\"a\":{new string('[', 100_000)}"), "limit of 32 levels");
        Refuses(() => Decode($$"""{"features":[1,2],"probabilities":1,"id":"{{new string('x', 257)}}"}"""), "limit of 256");
    }

    [Fact]
    public void A_huge_feature_stays_finite() =>
        Assert.Equal([1e30f, float.MaxValue], Decode("""{"features":[1e30,1e300],"probabilities":1}""").Event.Features.ToArray());

    [Fact]
    public void The_draw_comes_from_the_id_or_else_the_position()
    {
        Assert.Equal(Draw.FromId("17"), Decode("""{"id":17,"features":[1,2],"probabilities":1}""").Event.Draw);
        Assert.Equal(Draw.FromPosition(5), Decode("""{"features":[1,2],"probabilities":1}""").Event.Draw);
    }

    [Fact]
    public void Decoding_allocates_little_beyond_the_event()
    {
        byte[] message = Utf8("""
            {"model":"m","id":"e1","time":"2026-03-01T12:00:00Z","features":{"x":1,"y":2},"probabilities":{"a":0.5,"b":0.25,"c":0.25}}
            """);
        Sink sink = new Sink(Three).Take(message);

        long before = GC.GetAllocatedBytesForCurrentThread();
        MessageDecoder.Decode(new(message, [], 0, default), null, sink);

        // The event itself, its two arrays and its id take 232.
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 1, 300);
    }

    [Theory]
    [InlineData("""{"features":[1,2],"probabilities":1}""", null, null)]
    [InlineData("""{"features":[1,2],"probabilities":1,"version":2,"model":"m"}""", "m", "2")]
    [InlineData("""{"features":{"]":"}"},"model":"m@v2","id":"e","probabilities":1,"features":[1,2]}""", "m@v2", "v2")]
    [InlineData("""{"features":[1,2],"probabilities":1,"version":{"major":1},"set":3,"segment":[]}""", null, null)]
    [InlineData("""{"id":"e1","label":"soil","version":"v3"}""", null, "v3")]
    public void The_model_and_version_may_come_anywhere(string json, string? model, string? version)
    {
        Assert.Equal(model, MessageDecoder.ModelOf(new(Utf8(json), [], 0, default)));
        Assert.Equal(version, Assert.Single(new Sink().Take(json).Versions));
    }

    private static DecodedEvent Decode(string json, Schema schema = null) => Assert.Single(new Sink(schema).Take(json).Events);
}
