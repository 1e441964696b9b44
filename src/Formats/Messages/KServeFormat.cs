using StreamCal.Core;
using StreamCal.Formats.Events;
using StreamCal.Formats.KServe;
using StreamCal.Formats.Settings;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Messages;

/// <summary>The CloudEvents of KServe's inference logger. The features are in a request, and the probabilities in its response.</summary>
internal sealed class KServeFormat : IMessageFormat
{
    // A few bytes can name a category that becomes a thousand features, so a batch's bytes do not bound its work.
    private const long MaxValuesInBatch = 10_000_000;

    public bool Matches(InputMessage message) => message.Headers.Length > 0 && CloudEvent.IsOne(message.Header);

    public string? ModelOf(InputMessage message) => Open(message).Service;

    public DecodeResult Decode(InputMessage message, InputMessage? otherHalf, IMessageSink sink)
    {
        try
        {
            CloudEvent half = Open(message);
            if (otherHalf is not { } other)
            {
                return CheckHalf(half, sink.Settings);
            }

            CloudEvent request = half.IsRequest ? half : Open(other);
            CloudEvent response = half.IsRequest ? Open(other) : half;
            Join(request, response, request.Time ?? (half.IsRequest ? message.Time : other.Time), sink);
            return DecodeResult.Done;
        }
        catch (Exception error) when (LenientJson.IsSyntaxError(error))
        {
            throw LenientJson.Refusal(error);
        }
    }

    public DecodeResult.NeedsOtherHalf? HalfOf(InputMessage message) =>
        CloudEvent.From(message.Header, message.Value) is { } half ? new(half.Id, half.IsRequest) : null;

    private static CloudEvent Open(InputMessage message) => CloudEvent.From(message.Header, message.Value)!;

    /// <summary>Refuses a half that no partner could make usable, so that its sender hears at once.</summary>
    private static DecodeResult CheckHalf(CloudEvent half, ModelSettings settings)
    {
        if (half.Component is { Length: > 0 } component && !component.Equals(settings.KServeComponent, StringComparison.OrdinalIgnoreCase))
        {
            return new DecodeResult.PassedOver(
                $"It is from the {Wording.Quote(component)}, and 'kserve-component' is '{settings.KServeComponent}'.");
        }

        if (settings.KServeNamespace is { } wanted && half.Namespace != wanted)
        {
            return new DecodeResult.PassedOver(
                $"It is from the namespace {Wording.Quote(half.Namespace)}, and 'kserve-namespace' is {Wording.Quote(wanted)}.");
        }

        using InferenceBody? body = InferenceBody.Open(half);
        if (body is null)
        {
            return new DecodeResult.PassedOver("It is a call for health or metadata, and no inference.");
        }

        if (half.IsRequest)
        {
            RequestRows.Check(body);
        }
        else
        {
            ResponseRows.Check(body);
        }

        return new DecodeResult.NeedsOtherHalf(half.Id, half.IsRequest);
    }

    private static void Join(CloudEvent request, CloudEvent response, DateTimeOffset time, IMessageSink sink)
    {
        using InferenceBody inputs = InferenceBody.Open(request) ?? throw new InputException("The request has no body. Log all of it.");
        using InferenceBody outputs =
            InferenceBody.Open(response) ?? throw new InputException("The response has no predictions. Log all of it.");
        (Schema schema, bool needsLabel) = sink.Select(outputs.Version);
        if (needsLabel)
        {
            throw new InputException("KServe logs no labels, which the supervised method needs. Use another method.");
        }

        RequestRows.Check(inputs);
        Rows features = RequestRows.Of(inputs, outputs, schema);
        Rows probabilities = ResponseRows.Of(outputs, schema, features.Count);
        CheckSizes(request.Id, features.Count, probabilities.Count, schema);
        foreach ((int row, (byte[] input, byte[] output)) in features.Items.Zip(probabilities.Items).Index())
        {
            var tags = new EventTags(row, row == 0 ? request.Id : $"{request.Id}/{row}", time);
            if (ReadRow(input, output, schema, tags, sink) is { } item)
            {
                sink.Event(item);
            }
        }
    }

    private static void CheckSizes(string id, int requestRows, int responseRows, Schema schema)
    {
        if (requestRows != responseRows)
        {
            throw new InputException($"The request {Wording.Quote(id)} has {requestRows} rows and its response has {responseRows}. "
                + "Give each inference its own id, and one prediction for each row.");
        }

        int width = schema.FeatureNames.Length + schema.Classes.Count;
        if ((long)requestRows * width > MaxValuesInBatch)
        {
            throw new InputException($"The batch has {requestRows:N0} rows of {width:N0} features and classes, past the limit of "
                + $"{MaxValuesInBatch:N0} values. Send batches of up to {MaxValuesInBatch / width:N0} rows.");
        }
    }

    private static DecodedEvent? ReadRow(byte[] input, byte[] output, Schema schema, EventTags tags, IMessageSink sink)
    {
        try
        {
            return DecodedEvent.Of(schema, FeatureJson.Read(input, schema), ProbabilityJson.Read(output, schema), tags);
        }
        catch (Exception error) when (error is InputException || LenientJson.IsSyntaxError(error))
        {
            sink.RejectRow((error as InputException ?? LenientJson.Refusal(error)).At($"row {tags.Position + 1}").Message);
            return null;
        }
    }
}
