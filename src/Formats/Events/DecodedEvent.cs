using StreamCal.Contracts;
using StreamCal.Core;

namespace StreamCal.Formats.Events;

/// <summary>An event that fits its model, and how many of its features were missing.</summary>
internal readonly record struct DecodedEvent(WindowEvent Event, int Missing)
{
    public const int MaxIdLength = 256;

    public static DecodedEvent Of(Schema schema, float[] features, double[] probabilities, EventTags tags)
    {
        CheckId(tags.Id);
        double draw = tags.Id is null ? Draw.FromPosition(tags.Position) : Draw.FromId(tags.Id);
        var item = new WindowEvent(features, probabilities, draw) { Id = tags.Id, Time = tags.Time, Label = tags.Label };
        return new(item, schema.CheckMissing(features));
    }

    public static void CheckId(string? id)
    {
        if (id?.Length > MaxIdLength)
        {
            throw new InputException($"The id {Wording.Quote(id)} is past the limit of {MaxIdLength} characters. Shorten it.");
        }
    }
}

/// <summary>What is known of an event beside its numbers. Its position, in a file or partition, gives the draw if it has no id.</summary>
internal record struct EventTags(long Position, string? Id = null, DateTimeOffset? Time = null, int? Label = null);
