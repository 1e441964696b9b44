using System.Text.Json.Serialization;

namespace StreamCal.Contracts;

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    RespectNullableAnnotations = true)]
[JsonSerializable(typeof(ThresholdUpdate))]
internal sealed partial class UpdateJsonContext : JsonSerializerContext;
