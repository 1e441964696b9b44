using StreamCal.Formats.Events;
using StreamCal.Formats.Settings;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Messages;

/// <summary>What it takes to make the prediction set of one event. Its segment is spelled as in the reservoir.</summary>
internal readonly record struct SetRequest(double[] Probabilities, string? Id, string? Segment)
{
    /// <summary>Reads one JSON object, of which only the probabilities must be there.</summary>
    public static SetRequest Read(ReadOnlyMemory<byte> json, Schema schema, ModelSettings settings)
    {
        var parts = MessageParts.Find(json, settings.Columns.Fields);
        if (parts.Probabilities.IsEmpty)
        {
            throw new InputException("""The event has no 'probabilities'. Send an object such as {"probabilities":[0.9,0.1]}.""");
        }

        try
        {
            return new(ProbabilityJson.Read(parts.Probabilities, schema), JsonText.Of(parts.Id, "id"), SegmentOf(parts, schema, settings));
        }
        catch (Exception error) when (LenientJson.IsSyntaxError(error))
        {
            throw MessageParts.Refusal(json, error);
        }
    }

    private static string? SegmentOf(in MessageParts parts, Schema schema, ModelSettings settings)
    {
        int column = settings.Columns.SegmentBy is { } name ? schema.Columns.Find(name) : NameIndex.None;
        if (column == NameIndex.None)
        {
            return null;
        }

        if (JsonText.Of(parts.Segment, "segment") is { } segment)
        {
            float[] features = schema.NewFeatures();
            schema.Set(features, column, segment, DecimalMark.Point);
            return schema.CategoryOf(features, column);
        }

        return parts.Features.IsEmpty ? null : schema.CategoryOf(FeatureJson.Read(parts.Features, schema), column);
    }
}
