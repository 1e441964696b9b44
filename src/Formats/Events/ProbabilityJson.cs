using System.Text.Json;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Events;

/// <summary>Reads an event's probabilities from JSON.</summary>
internal static class ProbabilityJson
{
    public static double[] Read(ReadOnlySpan<byte> value, Schema schema)
    {
        Utf8JsonReader json = JsonText.Open(value);
        return JsonValues.Probabilities(ref json, schema);
    }
}
