using StreamCal.Formats.Events;
using StreamCal.Formats.KServe;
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
        EventJson.ModelOf(bytes);
        AssertUsable(EventJson.Decode(bytes, Files.Schema, new(0), needsLabel: true));
    });

    [Theory]
    [InlineData("""{"instances":[[1,2],{"width":3}],"predictions":[[0.25,0.75],{"soil":1}]}""")]
    [InlineData(
        """{"inputs":[{"name":"width","shape":[2],"data":[1,2]},{"name":"x","shape":[2],"data":[1,2]}],"outputs":[{"shape":[2,2],"data":[[0.5,0.5],[1,0]]}]}""")]
    public void A_damaged_inference_is_rejected_or_usable(string body) => Fuzz.Survives<InputException>(
        Utf8($$"""{"id":"r","type":"org.kubeflow.serving.inference.request","time":"2026-03-01T12:00:00Z","data":{{body}}}"""),
        10_000,
        bytes =>
        {
            CloudEvent half = CloudEvent.From(_ => "application/cloudevents+json", bytes);
            Inference.Join(half, half, Files.Schema, default, _ => { }).ForEach(AssertUsable);
        });

    [Theory]
    [InlineData(Clean)]
    [InlineData(
        "{\"größe\":1,\"width\":2,\"probabilities\":[1,0],\"label\":\"a\"}\n{\"größe\":1,\"width\":3,\"probabilities\":[0,1],\"label\":\"b\"}")]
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
