using System.Text.Json;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Events;

/// <summary>Reads an event's features from JSON.</summary>
internal static class FeatureJson
{
    public static float[] Read(ReadOnlySpan<byte> value, Schema schema)
    {
        Utf8JsonReader json = JsonText.Open(value);
        return JsonValues.Features(ref json, schema);
    }
}
