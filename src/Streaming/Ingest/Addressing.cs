using System.Text;
using StreamCal.Formats;
using StreamCal.Formats.Events;
using StreamCal.Formats.Values;
using StreamCal.Models.Loading;
using StreamCal.Streaming.Catalogues;

namespace StreamCal.Streaming.Ingest;

/// <summary>Which model a message is for.</summary>
internal static class Addressing
{
    /// <summary>Set on events that came over HTTP, from their route.</summary>
    public const string ModelHeader = "streamcal-model";

    public static Model Find(Arrival arrival, IReadOnlyDictionary<string, Model> models)
    {
        CheckSize(arrival);
        string? name = arrival.Header(ModelHeader) ?? (arrival.AsCloudEvent() is { } half ? half.Service : NamedInBody(arrival, models));
        if (name is not null)
        {
            return models.GetValueOrDefault(name) ?? throw Unknown(name, models);
        }

        return Keyed(arrival, models) ?? (models.Count == 1 ? models.Values.First()
            : throw new InputException("The message names no model. Give it a 'model' field, or use the model's name as its key."));
    }

    public static InputException Unknown(string name, IReadOnlyDictionary<string, Model> models) => new(
        $"There is no model {Quoting.Quote(name)}. "
        + (models.Count <= 100 && Spelling.Nearest(name, models.Keys) is { } near
            ? $"Did you mean '{near}'?"
            : "Add a folder of that name."));

    public static void CheckSize(Arrival arrival)
    {
        if (arrival.Size > Arrival.MostBytes)
        {
            throw new InputException(
                $"The message has {arrival.Size:N0} bytes, past the limit of {Arrival.MostBytes:N0}. Send smaller batches.");
        }
    }

    private static Model? Keyed(Arrival arrival, IReadOnlyDictionary<string, Model> models) =>
        arrival.Key is { Length: <= ModelFolder.LongestName } key ? models.GetValueOrDefault(Encoding.UTF8.GetString(key)) : null;

    private static string? NamedInBody(Arrival arrival, IReadOnlyDictionary<string, Model> models)
    {
        try
        {
            return EventJson.ModelOf(arrival.Value);
        }
        catch (InputException) when (models.Count == 1 || Keyed(arrival, models) is not null)
        {
            // The model's owner will reject it, and count it against that model.
            return null;
        }
    }
}
