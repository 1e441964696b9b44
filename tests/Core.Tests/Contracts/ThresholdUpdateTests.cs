using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace StreamCal.Core.Tests.Contracts;

public sealed class ThresholdUpdateTests
{
    // Updates outlive releases on a compacted topic. Never edit these files: add another for a new version.
    internal static readonly byte[] Version1 = File.ReadAllBytes(Repository.PathOf("tests/data/formats/update-v1.json"));
    internal static readonly byte[] WithFindings = File.ReadAllBytes(Repository.PathOf("tests/data/formats/update-v1-findings.json"));

    [Fact]
    public void A_stored_version_1_update_opens()
    {
        var update = ThresholdUpdate.FromJson(Version1);

        Assert.Equal(("iris", 42, UpdateStatus.Drifted, 500), (update.Model, update.Sequence, update.Status, update.Window.Size));
        Assert.Equal([0.82, 0.9, null], update.Levels.Select(level => level.Threshold));
        Assert.Equal([0.2, 0.95, null], update.Levels[1].ClassThresholds);
    }

    [Fact]
    public void Every_field_survives_a_round_trip_on_one_line()
    {
        byte[] written = ThresholdUpdate.FromJson(Version1).ToJson();

        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(Version1), JsonNode.Parse(written)));
        Assert.DoesNotContain((byte)'\n', written);
    }

    [Fact]
    public void A_stored_update_with_findings_segments_and_labels_opens_whole()
    {
        var update = ThresholdUpdate.FromJson(WithFindings);

        Assert.Equal(["events-discarded", "drift", "segment-undercovered"], update.Findings.Select(finding => finding.Code));
        Assert.Equal([UpdateStatus.Degraded, UpdateStatus.Drifted, null], update.Findings.Select(finding => finding.Status));
        Assert.Equal((0.71, 400), (update.Levels[0].Segments["enterprise"].Threshold, update.Levels[0].Measured.Labels));
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(WithFindings), JsonNode.Parse(update.ToJson())));
    }

    [Theory]
    [InlineData("\"findings\": [", "\"findings\": [null,")]
    [InlineData("\"classCoverage\": [", "\"classCoverage\": [0.5,")]
    [InlineData("\"segments\": {", "\"segments\": {\"other\": null,")]
    public void Lists_that_a_reader_would_trip_over_are_refused(string whole, string damaged)
    {
        string json = Encoding.UTF8.GetString(WithFindings).Replace(whole, damaged);

        Assert.Throws<JsonException>(() => ThresholdUpdate.FromJson(Encoding.UTF8.GetBytes(json)));
    }

    [Theory]
    [InlineData(43, null, true)]
    [InlineData(42, null, false)]
    [InlineData(1, 1L, true)]
    [InlineData(1, 0L, false)]
    public void A_greater_sequence_or_epoch_supersedes(long sequence, long? epoch, bool expected)
    {
        var held = ThresholdUpdate.FromJson(Version1);

        Assert.Equal(expected, (held with { Sequence = sequence, Epoch = epoch }).Supersedes(held));
    }

    [Fact]
    public void Unknown_fields_are_ignored()
    {
        ThresholdUpdate update = Edited(json =>
        {
            json["later"] = new JsonArray(1, 2);
            json["levels"][0]["later"] = "text";
        });

        Assert.Equal(ThresholdUpdate.FromJson(Version1).ToJson(), update.ToJson());
    }

    [Fact]
    public void A_missing_version_is_the_first() => Assert.Equal(1, Edited(json => json.AsObject().Remove("schemaVersion")).SchemaVersion);

    [Fact]
    public void A_newer_version_is_refused_with_the_cure() =>
        Assert.Contains("Upgrade", Assert.Throws<JsonException>(() => Edited(json => json["schemaVersion"] = 2)).Message);

    [Fact]
    public void A_newer_version_of_another_shape_is_refused_with_the_cure() =>
        Assert.Contains("Upgrade", Assert.Throws<JsonException>(() => ThresholdUpdate.FromJson("""{"schemaVersion":2}"""u8)).Message);

    [Fact]
    public void An_update_that_is_not_whole_is_refused()
    {
        Action<JsonNode>[] faults =
        [
            json => json.AsObject().Remove("levels"),
            json => json["model"] = null,
            json => json["status"] = "fine",
            json => json["classes"][1] = null,
            json => json["levels"] = new JsonArray(),
            json => json["levels"][0] = null,
            json => json["levels"][0].AsObject().Remove("threshold"),
            json => json["levels"][1]["classThresholds"] = new JsonArray(0.5),
        ];

        Assert.All(faults, fault => Assert.Throws<JsonException>(() => Edited(fault)));
    }

    [Theory]
    [InlineData("")]
    [InlineData("null")]
    [InlineData("[]")]
    [InlineData("{\"model\":")]
    [InlineData("{\"schemaVersion\":\"two\"}")]
    public void Text_that_is_no_update_is_refused(string text) =>
        Assert.ThrowsAny<JsonException>(() => ThresholdUpdate.FromJson(Encoding.UTF8.GetBytes(text)));

    private static ThresholdUpdate Edited(Action<JsonNode> edit)
    {
        JsonNode json = JsonNode.Parse(Version1);
        edit(json);
        return ThresholdUpdate.FromJson(Encoding.UTF8.GetBytes(json.ToJsonString()));
    }
}
