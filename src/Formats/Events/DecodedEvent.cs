using StreamCal.Contracts;
using StreamCal.Core;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Events;

/// <summary>An event that fits its model, and how many of its features were missing.</summary>
internal readonly record struct DecodedEvent(WindowEvent Event, int Missing)
{
    public const int LongestId = 256;

    public static DecodedEvent Of(Schema schema, float[] features, double[] probabilities, EventTags tags) =>
        tags.Id?.Length > LongestId
            ? throw new InputException($"The id {Quoting.Quote(tags.Id)} is past the limit of {LongestId} characters. Shorten it.")
            : new(
                new WindowEvent(features, probabilities, tags.Id is null ? Draw.FromPosition(tags.Position) : Draw.FromId(tags.Id))
                {
                    Id = tags.Id,
                    Time = tags.Time,
                    Label = tags.Label,
                },
                schema.CheckMissing(features));
}

/// <summary>What is known of an event beside its numbers. Its position, in a file or partition, gives the draw if it has no id.</summary>
internal record struct EventTags(long Position, string? Id = null, DateTimeOffset? Time = null, int? Label = null);
