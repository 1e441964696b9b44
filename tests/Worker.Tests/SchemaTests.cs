using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Schema;
using Json.Schema;
using StreamCal.Contracts;
using StreamCal.Formats;
using StreamCal.Formats.Events;
using StreamCal.Formats.Labels;
using StreamCal.Formats.Messages;
using StreamCal.Formats.Settings;
using StreamCal.Worker.Demo;

namespace StreamCal.Worker.Tests;

/// <summary>Holds the published JSON Schemas to the code.</summary>
public class SchemaTests
{
    [Theory]
    [InlineData("--method kernel --per-class --score raps")]
    [InlineData("--method supervised --alpha 0.0001 --score lac")]
    [InlineData("--method wasserstein --loss 0.001")]
    public async Task Every_kind_of_update_meets_the_schema(string flags)
    {
        Run run = await Run.Of(["calibrate", "--json", .. Run.Sample, "--window", "50", "--every", "2950", .. flags.Split(' ')]);

        Assert.Equal(2, run.Updates.Length);
        Assert.All(run.Output.Trim().Split('\n'), line => Assert.True(Meets("update", line), line));
        Assert.False(Meets("update", run.Output.Split('\n')[0].Replace("\"levels\"", "\"level\"")));
    }

    [Fact]
    public void The_update_schema_has_the_fields_of_the_type()
    {
        JsonNode ofType = JsonSerializerOptions.Web.GetJsonSchemaAsNode(typeof(ThresholdUpdate));

        Assert.Equal(Fields(ofType, "").Order(), Fields(Read("update"), "").Order());
        Assert.Equal(Score.Names, Read("update")["properties"]["score"]["enum"].AsArray().Select(name => (string)name));
    }

    [Theory]
    [InlineData(true, """{"features":[1,null],"probabilities":0.3}""")]
    [InlineData(true, """{"model":"tiny","id":7,"time":1772366400,"features":{"x":"1","y":true},"probabilities":{"a":1},"more":1}""")]
    [InlineData(true, """{"id":null,"time":"2026-03-01T12:00:00Z","features":[[1],[2]],"probabilities":[0.5,0.5],"label":"a"}""")]
    [InlineData(false, """{"features":[1,2]}""")]
    [InlineData(true, """{"features":[1,2],"probabilities":[{"label":"a","score":0.9}],"version":2}""")]
    [InlineData(true, """{"id":"e1","label":"a","set":["a","b"]}""")]
    [InlineData(false, """{"label":"a"}""")]
    [InlineData(false, """{"id":"e1","label":"a","set":"a"}""")]
    [InlineData(false, """{"id":"e1","label":"a","features":[1,2]}""")]
    [InlineData(false, """{"features":[1,2],"probabilities":[-0.5,1.5]}""")]
    [InlineData(false, """{"features":[1,2],"probabilities":0.3,"id":{}}""")]
    [InlineData(false, """{"features":[1,2],"probabilities":0.3,"time":[]}""")]
    public void The_event_schema_and_the_decoder_agree(bool valid, string json)
    {
        var sink = new CountingSink();

        Exception error = Record.Exception(() => MessageDecoder.Decode(new(Encoding.UTF8.GetBytes(json), [], 0, default), null, sink));

        Assert.Equal((valid, valid, !valid), (Meets("event", json), sink.Count == 1, error is InputException));
    }

    [Fact]
    public void What_send_writes_meets_the_event_schema() => Assert.True(Meets("event", Encoding.UTF8.GetString(new Sample().Messages[0])));

    [Fact]
    public void The_settings_schema_and_page_have_every_setting_and_its_choices()
    {
        JsonObject keys = Read("model")["properties"].AsObject();

        Assert.Equal(Setting.All.Select(setting => (setting.Name, setting.Help)), keys.Skip(2)
            .Select(key => (key.Key, (string)key.Value["description"])));
        Assert.Equal(
            Enum.GetNames<Core.Method>(), keys["method"]["enum"].AsArray().Select(name => (string)name), StringComparer.OrdinalIgnoreCase);
        Assert.Equal(Score.Names, keys["score"]["enum"].AsArray().Select(name => (string)name));
        Assert.True(Meets("model", File.ReadAllText(Repository.PathOf("tests/data/formats/model-v1.json"))));
        Assert.False(Meets("model", """{"aplha":0.1}"""));
    }

    private static JsonNode Read(string name) => JsonNode.Parse(File.ReadAllText(Repository.PathOf($"schemas/{name}.schema.json")));

    private static bool Meets(string schema, string json) =>
        JsonSchema.FromText(Read(schema).ToJsonString()).Evaluate(JsonElement.Parse(json)).IsValid;

    private static IEnumerable<string> Fields(JsonNode schema, string path) => schema is not JsonObject ? []
        : (schema["properties"]?.AsObject() ?? [])
            .SelectMany(field => Fields(field.Value, $"{path}.{field.Key}").Append($"{path}.{field.Key}"))
            .Concat(Fields(schema["items"], path));

    private sealed class CountingSink : IMessageSink
    {
        public int Count { get; private set; }

        public string Model => "tiny";

        public ModelSettings Settings { get; } = new();

        public (Schema Schema, bool NeedsLabel) Select(string version) => (Tiny.Model().Schema, false);

        public void Event(DecodedEvent item) => Count++;

        public void Label(LateLabel label, string version) => Count++;

        public void RejectRow(string reason) => Assert.Fail(reason);
    }
}
