using StreamCal.Formats;
using StreamCal.Formats.Events;
using StreamCal.Formats.KServe;
using StreamCal.Formats.Values;
using StreamCal.Models.Loading;

namespace StreamCal.Streaming.Ingest;

internal static class ModelDecoding
{
    public static DecodedEvent Decode(this Model model, Arrival arrival) =>
        arrival.Header(Addressing.ModelHeader) is not null && EventJson.ModelOf(arrival.Value) is { } named && named != model.Name
            ? throw new InputException($"The event names the model {Quoting.Quote(named)} and was posted to '{model.Name}'. Correct one of them.")
            : EventJson.Decode(arrival.Value, model.Schema, new EventTags(arrival.Offset, Time: arrival.Time), model.NeedsLabels);

    public static void Check(this Model model, CloudEvent half)
    {
        if (model.NeedsLabels)
        {
            throw new InputException("KServe logs no labels, which the supervised method needs. Use another method.");
        }

        Inference.Check(half, model.Schema);
    }
}
