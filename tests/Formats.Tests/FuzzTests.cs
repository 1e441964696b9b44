using StreamCal.Formats.Events;
using StreamCal.Formats.Messages;
using StreamCal.Formats.Settings;
using static StreamCal.Formats.Tests.Files;

namespace StreamCal.Formats.Tests;

public class FuzzTests
{
    [Theory]
    [InlineData(
        """{"model":"m","id":"e1","time":"2026-03-01T12:00:00Z","features":[1.5,[2]],"probabilities":[0.25,0.75],"label":"soil"}""")]
    [InlineData(
        """{"time":"14/03/2026","features":{"größe":[1],"width":"2"},"probabilities":{"crop":0.5,"soil":0.5},"label":"crop","model":"m"}""")]
    public void A_damaged_event_is_rejected_or_usable(string valid) => Fuzz.Survives<InputException>(Utf8(valid), 15_000, bytes =>
    {
        MessageDecoder.ModelOf(new(bytes, [], 0, default));
        new Sink { NeedsLabel = true }.Take(bytes).Events.ForEach(AssertUsable);
    });

    [Theory]
    [InlineData("""{"in":{"x":{"e":[1,2],"u":{"a":"$3"}}},"out":[[{"label":"a","score":0.5},["b",0.25]]],"version":1}""")]
    [InlineData("""{"in":"{\"x\":\"(3,[0,2],[1.0,2.0])\"}","out":["{'labels': ['a', 'b'], 'scores': array([0.5, 0.25])}"]}""")]
    [InlineData("""{"in":{"x":{"type":0,"size":3,"indices":[1],"values":[2]}},"out":[{"p_a":0.5,"p_b":0.25,"y":"a"}]}""")]
    [InlineData("""{"id":{"string":"e1"},"label":"a","set":["a","b"],"time":1772366400}""")]
    public void A_damaged_message_of_another_shape_is_rejected_or_usable(string valid)
    {
        const string Settings = """{"fields":{"features":"in.x","probabilities":"out[0]"}}""";
        Schema schema = ReadReservoir("e[0],e[1],u.a,p_a,p_b,p_c,label\n1,2,3,1,0,0,a\n1,2,4,0,1,0,b").Schema;
        var sink = new Sink(schema, Settings);

        Fuzz.Survives<InputException>(Utf8(valid), 6_000, bytes => sink.Take(bytes));
        Fuzz.Survives<InputException>(
            Utf8($"{valid}\n{{\"in\":{{\"x\":[1,2,3]}},\"out\":[[1,0,0]]}}"), 1_500, bytes =>
                sink.Events.AddRange(ReadEvents(bytes, schema, sink.Settings.Columns).Events));

        sink.Events.ForEach(AssertUsable);
    }

    [Theory]
    [InlineData("""{"instances":[[1,2],{"width":3}],"predictions":[[0.25,0.75],{"soil":1}]}""")]
    [InlineData(
        """{"inputs":[{"name":"width","shape":[2],"data":[1,2]},{"name":"x","shape":[2],"data":[1,2]}],"outputs":[{"shape":[2,2],"data":[[0.5,0.5],[1,0]]}]}""")]
    [InlineData("""{"instances":[{"width":{"0":1},"größe":2},[{"width":3}]],"outputs":[{"name":"p_soil","shape":[2],"data":[0.5,1]},{"name":"p_crop","shape":[2],"data":[0.5,0]}]}""")]
    public void A_damaged_inference_is_rejected_or_usable(string body) => Fuzz.Survives<InputException>(
        Utf8($$"""{"id":"r","type":"org.kubeflow.serving.inference.request","time":"2026-03-01T12:00:00Z","data":{{body}}}"""),
        10_000,
        bytes =>
        {
            var request = new InputMessage(bytes, [("content-type", Utf8("application/cloudevents+json"))], 0, default);
            InputMessage response =
                request with { Value = Utf8(System.Text.Encoding.UTF8.GetString(bytes).Replace(".request", ".response")) };
            var sink = new Sink();
            MessageDecoder.Decode(request, null, sink);
            MessageDecoder.Decode(response, null, sink);
            MessageDecoder.Decode(request, response, sink);
            sink.Events.ForEach(AssertUsable);
        });

    [Theory]
    [InlineData(Clean)]
    [InlineData(
        "{\"größe\":1,\"width\":2,\"probabilities\":[1,0],\"label\":\"a\"}\n{\"größe\":1,\"width\":3,\"probabilities\":[0,1],\"label\":\"b\"}")]
    [InlineData("""
        {"features":{"größe":[1],"width":2,"e":{"size":2,"indices":[0],"values":[1]}},"probabilities":[{"label":"soil","score":0.75}],"label":"crop"}
        {"features":{"größe":[1],"width":"$3"},"probabilities":"{'crop': 0.5}","label":"soil"}
        """)]
    [InlineData("größe;width;crop;soil;label\n1;2;0,25;0,75;soil\n1;3;1;0;crop")]
    public void A_damaged_file_is_refused_or_usable(string valid)
    {
        Fuzz.Survives<InputException>(Utf8(valid), 2_500, bytes => ReadReservoir(bytes));
        Fuzz.Survives<InputException>(Utf8(valid), 2_500, bytes => Array.ForEach(ReadEvents(bytes).Events, AssertUsable));
    }

    [Fact]
    public void Damaged_settings_are_refused_or_read() => Fuzz.Survives<InputException>(
        File.ReadAllBytes(Repository.PathOf("tests/data/formats/model-v1.json")), 3_000, bytes =>
            ModelJson.Parse(System.Text.Encoding.UTF8.GetString(bytes), new()));

    private static void AssertUsable(DecodedEvent item)
    {
        Assert.Equal(1, item.Event.Probabilities.ToArray().Sum(value => value >= 0 ? value : double.NaN), 1e-9);
        Assert.DoesNotContain(item.Event.Features.ToArray(), float.IsInfinity);
    }
}
