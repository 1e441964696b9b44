using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using StreamCal.Core;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.KServe;

/// <summary>One half of an inference, as KServe's logger sends it. The request and the response share an id.</summary>
internal sealed record CloudEvent(string Id, bool IsRequest, string? Service, DateTimeOffset? Time, ReadOnlyMemory<byte> Body)
{
    public const string HeaderPrefix = "ce_", ContentType = "content-type";

    private const string Request = "org.kubeflow.serving.inference.request", Response = "org.kubeflow.serving.inference.response";

    // This leaves room in an event's id for the number of its row.
    private const int MaxIdLength = 200;

    /// <summary>The part of the InferenceService that logged it: predictor, transformer or explainer.</summary>
    public string? Component { get; init; }

    public string? Namespace { get; init; }

    /// <summary>Reads a message in binary or structured mode. Null if it is no CloudEvent.</summary>
    public static CloudEvent? From(Func<string, string?> header, ReadOnlyMemory<byte> value)
    {
        if (!IsStructured(header(ContentType)))
        {
            return IsOne(header) ? Of(name => header(HeaderPrefix + name), value) : null;
        }

        using JsonDocument document = LenientJson.Parse(value);
        JsonElement root = document.RootElement;
        try
        {
            return root.ValueKind == JsonValueKind.Object
                ? Of(name => root.TryGetProperty(name, out JsonElement part) ? LenientJson.Text(part) : null, BodyOf(root))
                : throw new InputException("The CloudEvent is not a JSON object. Send one event in each message.");
        }
        catch (Exception error) when (LenientJson.IsSyntaxError(error))
        {
            throw LenientJson.Refusal(error);
        }
    }

    public static bool IsOne(Func<string, string?> header) =>
        IsStructured(header(ContentType)) || header(HeaderPrefix + "type") is not null;

    public static bool IsStructured(string? contentType) =>
        contentType?.StartsWith("application/cloudevents", StringComparison.OrdinalIgnoreCase) == true;

    private static CloudEvent Of(Func<string, string?> attribute, ReadOnlyMemory<byte> body)
    {
        string? type = attribute("type");
        if (type is not (Request or Response))
        {
            throw new InputException($"The CloudEvent's type is {Wording.Quote(type)}. Send '{Request}' and '{Response}'.");
        }

        if (attribute("id") is not { Length: > 0 and <= MaxIdLength } id)
        {
            throw new InputException(
                $"The CloudEvent needs an id of 1 to {MaxIdLength} characters, the same in a request and its response.");
        }

        return new(id, type == Request, attribute("inferenceservicename"), Times.Parse(attribute("time")), body)
        {
            Component = attribute("component"),
            Namespace = attribute("namespace"),
        };
    }

    private static byte[] BodyOf(JsonElement root)
    {
        if (root.TryGetProperty("data", out JsonElement data) && data.ValueKind != JsonValueKind.Null)
        {
            bool isText = data.ValueKind == JsonValueKind.String;
            return isText ? Encoding.UTF8.GetBytes(data.GetString()!) : JsonMarshal.GetRawUtf8Value(data).ToArray();
        }

        // A call with no body, such as a health check, has neither.
        if (!root.TryGetProperty("data_base64", out data))
        {
            return [];
        }

        return data.ValueKind == JsonValueKind.String && data.TryGetBytesFromBase64(out byte[]? bytes) ? bytes
            : throw new InputException("The CloudEvent's 'data_base64' is not Base64. Put the inference body there, or in 'data'.");
    }
}
