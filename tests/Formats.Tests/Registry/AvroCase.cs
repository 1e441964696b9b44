using System.Text.Json;

namespace StreamCal.Formats.Tests.Registry;

/// <summary>A framed message from Apache's Python encoder, under the schema id 1, and the JSON that it stands for.</summary>
internal sealed record AvroCase(string Name, JsonElement Schema, string Message, JsonElement Json)
{
    public static IReadOnlyDictionary<string, AvroCase> All { get; } = JsonSerializer
        .Deserialize<AvroCase[]>(File.ReadAllText(Repository.PathOf("tests/data/files/avro.json")), JsonSerializerOptions.Web)
        .ToDictionary(each => each.Name);

    public byte[] Framed => Convert.FromHexString(Message);

    public byte[] Body => Framed[5..];
}
