using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.KServe;

/// <summary>One half of an inference, as KServe's logger sends it. The request and the response share an id.</summary>
internal sealed record CloudEvent(string Id, bool IsRequest, string? Service, DateTimeOffset? Time, ReadOnlyMemory<byte> Body)
{
    public const string HeaderPrefix = "ce_", ContentType = "content-type";

    private const string Request = "org.kubeflow.serving.inference.request", Response = "org.kubeflow.serving.inference.response";

    /// <summary>Reads a message in binary or structured mode. Null if it is no CloudEvent.</summary>
    public static CloudEvent? From(Func<string, string?> header, ReadOnlyMemory<byte> value)
    {
        if (!IsStructured(header(ContentType)))
        {
            return header(HeaderPrefix + "type") is null ? null : Of(name => header(HeaderPrefix + name), value);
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

    public static bool IsOne(Func<string, string?> header) => IsStructured(header(ContentType)) || header(HeaderPrefix + "type") is not null;

    public static bool IsStructured(string? contentType) =>
        contentType?.StartsWith("application/cloudevents", StringComparison.OrdinalIgnoreCase) == true;

    private static CloudEvent Of(Func<string, string?> attribute, ReadOnlyMemory<byte> body) =>
        attribute("type") is not (Request or Response)
            ? throw new InputException($"The CloudEvent's type is {Quoting.Quote(attribute("type"))}. Send '{Request}' and '{Response}'.")
            : attribute("id") is not { Length: > 0 and <= 200 } id
            ? throw new InputException("The CloudEvent needs an id of 1 to 200 characters, the same in a request and its response.")
            : new(id, attribute("type") == Request, attribute("inferenceservicename"), Times.Parse(attribute("time")), body);

    private static byte[] BodyOf(JsonElement root)
    {
        if (root.TryGetProperty("data", out JsonElement data))
        {
            bool isText = data.ValueKind == JsonValueKind.String;
            return isText ? Encoding.UTF8.GetBytes(data.GetString()!) : JsonMarshal.GetRawUtf8Value(data).ToArray();
        }

        bool isEncoded = root.TryGetProperty("data_base64", out data) && data.ValueKind == JsonValueKind.String;
        return isEncoded && data.TryGetBytesFromBase64(out byte[]? bytes)
            ? bytes
            : throw new InputException("The CloudEvent has neither 'data' nor valid 'data_base64'. Put the inference body in one.");
    }
}
