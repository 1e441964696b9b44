using System.Text.Json;
using System.Text.Unicode;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.KServe;

/// <summary>The JSON of a request or response, in KServe's V1 or V2 protocol.</summary>
internal sealed class InferenceBody : IDisposable
{
    // The fields of the answers to calls for health, readiness, a list of models and metadata.
    private static readonly string[] StatusFields =
        ["live", "ready", "status", "name", "models", "version", "versions", "extensions", "platform", "inputs", "outputs", "parameters"];

    private readonly JsonDocument document;

    private InferenceBody(JsonDocument document, bool isRequest)
    {
        this.document = document;
        string v1 = isRequest ? "instances" : "predictions";
        string v2 = isRequest ? "inputs" : "outputs";
        Items = (ItemsIn(document.RootElement, v1) ?? ItemsIn(document.RootElement, v2)) is [_, ..] items ? items
            : throw new InputException($"The body has no '{v1}' or '{v2}' with rows in it. Log KServe's V1 or V2 JSON.");
        Tensors = Array.TrueForAll(Items, Tensor.IsOne) ? Array.ConvertAll(Items, Tensor.Of) : null;
        Version = document.RootElement.TryGetProperty("model_version", out JsonElement version) ? LenientJson.Text(version) : null;
        Version = Version is "" ? null : Version;
    }

    /// <summary>V1's instances or predictions.</summary>
    public JsonElement[] Items { get; }

    /// <summary>V2's inputs or outputs. Null in V1.</summary>
    public Tensor[]? Tensors { get; }

    public string? Version { get; }

    /// <summary>Null for a call that is no inference. The logger sends those too.</summary>
    public static InferenceBody? Open(CloudEvent half)
    {
        ReadOnlySpan<byte> text = half.Body.Span.Trim(" \t\r\n"u8);
        bool isPlainAnswer = !half.IsRequest && text is [(byte)'#' or >= (byte)'A' and <= (byte)'Z' or >= (byte)'a' and <= (byte)'z', ..]
            && Utf8.IsValid(text);
        if (text.IsEmpty || isPlainAnswer)
        {
            return null;
        }

        JsonDocument document = LenientJson.Parse(half.Body);
        InferenceBody? body = null;
        try
        {
            body = IsStatus(document.RootElement, half.IsRequest) ? null : new InferenceBody(document, half.IsRequest);
            return body;
        }
        finally
        {
            if (body is null)
            {
                document.Dispose();
            }
        }
    }

    public static JsonElement? ListIn(JsonElement parent, string name) => FieldOf(parent, name, JsonValueKind.Array);

    public void Dispose() => document.Dispose();

    // TensorFlow Serving's columnar form has one object in place of the list.
    private static JsonElement[]? ItemsIn(JsonElement root, string name) => ListIn(root, name) is { } list ? [.. list.EnumerateArray()]
        : FieldOf(root, name, JsonValueKind.Object) is { } one ? [one]
        : null;

    private static JsonElement? FieldOf(JsonElement parent, string name, JsonValueKind kind) =>
        parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(name, out JsonElement field) && field.ValueKind == kind
            ? field
            : null;

    private static bool IsStatus(JsonElement root, bool isRequest)
    {
        if (root.ValueKind != JsonValueKind.Object || isRequest)
        {
            return root.ValueKind == JsonValueKind.Object && root.GetPropertyCount() == 0;
        }

        // A model's metadata lists its outputs too, but without data, and beside its inputs or platform.
        bool isDescription = root.TryGetProperty("platform", out _) || root.TryGetProperty("inputs", out _);
        bool hasResults = ItemsIn(root, "outputs") is { } outputs && (!isDescription || outputs.Any(Tensor.IsOne));
        bool isTensorFlowStatus = root.TryGetProperty("model_version_status", out _) || root.TryGetProperty("model_spec", out _);
        return !hasResults && (isTensorFlowStatus || root.EnumerateObject().All(field => StatusFields.Contains(field.Name)));
    }
}
