using System.Text;
using StreamCal.Formats;
using StreamCal.Formats.Messages;
using StreamCal.Streaming.Catalogues;

namespace StreamCal.Streaming.Ingest;

/// <summary>Which model a message is for.</summary>
internal static class Addressing
{
    /// <summary>Set on messages that came over HTTP, from their route.</summary>
    public const string ModelHeader = "streamcal-model";

    private const int MaxKeyBytes = (2 * ModelFolder.MaxNameLength) + 1;

    /// <exception cref="InputException">The message is for no known model.</exception>
    public static ModelVersions Find(Arrival arrival, CatalogueView models)
    {
        if ((arrival.Header(ModelHeader) ?? NamedInBody(arrival, models)) is { } name)
        {
            return models.VersionsOf(name);
        }

        return Keyed(arrival, models) ?? (models.ByName.Count == 1 ? models.ByName.Values.First()
            : throw new InputException("The message names no model. Give it a 'model' field, or use the model's name as its key."));
    }

    /// <summary>The version that the message's route or key names, as in "churn@v2".</summary>
    public static string? VersionOf(Arrival arrival, string model)
    {
        bool keyHasVersion = arrival.Key.AsSpan().Contains((byte)ModelName.Separator);
        string? address = arrival.Header(ModelHeader) ?? (keyHasVersion ? KeyOf(arrival) : null);
        return address is not null && ModelName.WithoutVersion(address) == model ? ModelName.VersionOf(address) : null;
    }

    /// <exception cref="InputException">The message is past the limit.</exception>
    public static void CheckSize(Arrival arrival, int maxBytes = Arrival.MaxBytes)
    {
        if (arrival.Size > maxBytes)
        {
            string cure = maxBytes < Arrival.MaxBytes ? ", or raise max.message.bytes of the routed and state topics" : "";
            throw new InputException(
                $"The message has {arrival.Size:N0} bytes, past the limit of {maxBytes:N0}. Send smaller batches{cure}.");
        }
    }

    private static string? KeyOf(Arrival arrival) => arrival.Key is { Length: <= MaxKeyBytes } key ? Encoding.UTF8.GetString(key) : null;

    private static ModelVersions? Keyed(Arrival arrival, CatalogueView models) =>
        KeyOf(arrival) is { } key ? models.ByName.GetValueOrDefault(ModelName.WithoutVersion(key)) : null;

    private static string? NamedInBody(Arrival arrival, CatalogueView models)
    {
        try
        {
            return MessageDecoder.ModelOf(arrival.ToInput());
        }
        catch (InputException) when (models.ByName.Count == 1 || Keyed(arrival, models) is not null)
        {
            // The model's owner will reject it, and count it against that model.
            return null;
        }
    }
}
