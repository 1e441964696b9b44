using System.Text.Json.Serialization;

namespace StreamCal.Contracts;

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    RespectNullableAnnotations = true)]
[JsonSerializable(typeof(ThresholdUpdate))]
[JsonSerializable(typeof(VersionOnly))]
internal sealed partial class UpdateJsonContext : JsonSerializerContext;

/// <summary>The one field that every version of the update has.</summary>
internal sealed record VersionOnly(int? SchemaVersion);
