using System.Text.Json;
using StreamCal.Formats.Registry;
using static StreamCal.Formats.Tests.Files;

namespace StreamCal.Formats.Tests.Registry;

public class AvroJsonTests
{
    private const string Huge = "feffffffffffffff7f";

    public static TheoryData<string> Names => [.. AvroCase.All.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_damaged_message_is_rejected_or_is_JSON(string name)
    {
        var schema = AvroJson.ParseSchema(AvroCase.All[name].Schema.GetRawText());

        Fuzz.Survives<InputException>(AvroCase.All[name].Body, 3_000, bytes => JsonElement.Parse(AvroJson.Convert(bytes, schema)));
    }

    [Theory]
    [InlineData("\"string\"", Huge, "ends too soon")]
    [InlineData("\"bytes\"", "feffffff07", "ends too soon")]
    [InlineData("\"bytes\"", "01", "ends too soon")]
    [InlineData("""{"type":"fixed","name":"F","size":2000000000}""", "00", "ends too soon")]
    [InlineData("""{"type":"array","items":"null"}""", Huge, "past the limit")]
    [InlineData("""{"type":"map","values":"double"}""", "feffffff07", "past the limit")]
    [InlineData("""{"type":"array","items":"int"}""", "ffffffffffffffffff0100", "too large")]
    [InlineData("""["null","int"]""", "04", "out of range")]
    [InlineData("\"long\"", "ffffffffffffffffffffff", "too long")]
    [InlineData("\"int\"", "0202", "left over")]
    [InlineData("""{"type":"record","name":"R","fields":[{"name":"again","type":"R"}]}""", "", "limit of 32 levels")]
    public void A_hostile_message_is_rejected_and_allocates_next_to_nothing(string schemaText, string hex, string cause)
    {
        var schema = AvroJson.ParseSchema(schemaText);
        byte[] body = Convert.FromHexString(hex);
        Refuses(() => AvroJson.Convert(body, schema), cause);

        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Throws<InputException>(() => AvroJson.Convert(body, schema));

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 50_000);
    }

    [Fact]
    public void Items_that_take_no_bytes_stop_at_the_limit_of_a_message() => Refuses(
        () => AvroJson.Convert(Convert.FromHexString("80ea3000"), AvroJson.ParseSchema("""{"type":"array","items":"null"}""")),
            "1,000,000 bytes");

    // Java's blocking encoder writes these, and Python's does not.
    [Fact]
    public void Blocks_with_a_negative_count_and_a_size_are_read() => Assert.Equal(
        "[1,2,3]"u8, AvroJson.Convert(Convert.FromHexString("03040204020600"), AvroJson.ParseSchema("""{"type":"array","items":"int"}""")));

    [Theory]
    [InlineData("""{"type":"long","logicalType":"timestamp-nanos"}""", "c801", "\"1970-01-01T00:00:00.0000001Z\"")]
    [InlineData("""{"type":"long","logicalType":"local-timestamp-millis"}""", Huge, "\"4611686018427387903\"")]
    [InlineData("""{"type":"string","logicalType":"uuid"}""", "0261", "\"a\"")]
    [InlineData("""{"type":"string","avro.java.string":"String"}""", "0261", "\"a\"")]
    [InlineData("""{"type":"fixed","name":"U","size":16,"logicalType":"uuid"}""",
        "00112233445566778899aabbccddeeff", "\"00112233-4455-6677-8899-aabbccddeeff\"")]
    public void Types_that_the_Python_encoder_lacks_follow_the_specification(string schema, string hex, string json) =>
        Assert.Equal(json, System.Text.Encoding.UTF8.GetString(AvroJson.Convert(Convert.FromHexString(hex), AvroJson.ParseSchema(schema))));
}
