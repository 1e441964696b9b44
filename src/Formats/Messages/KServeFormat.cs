using StreamCal.Formats.Events;
using StreamCal.Formats.KServe;

namespace StreamCal.Formats.Messages;

/// <summary>The CloudEvents of KServe's inference logger. The features are in a request, and the probabilities in its response.</summary>
internal sealed class KServeFormat : IMessageFormat
{
    public bool Matches(InputMessage message) => message.Headers.Length > 0 && CloudEvent.IsOne(message.Header);

    public string? ModelOf(InputMessage message) => Open(message).Service;

    public DecodeResult Decode(InputMessage message, InputMessage? otherHalf, IMessageSink sink)
    {
        CloudEvent half = Open(message);
        if (otherHalf is not { } other)
        {
            Inference.Check(half);
            return new DecodeResult.NeedsOtherHalf(half.Id, half.IsRequest);
        }

        CloudEvent request = half.IsRequest ? half : Open(other);
        CloudEvent response = half.IsRequest ? Open(other) : half;
        (Schema schema, bool needsLabel) = sink.Select(Inference.VersionOf(response));
        if (needsLabel)
        {
            throw new InputException("KServe logs no labels, which the supervised method needs. Use another method.");
        }

        DateTimeOffset time = half.IsRequest ? message.Time : other.Time;
        foreach (DecodedEvent item in Inference.Join(request, response, schema, time, sink.RejectRow))
        {
            sink.Event(item);
        }

        return DecodeResult.Done;
    }

    private static CloudEvent Open(InputMessage message) => CloudEvent.From(message.Header, message.Value)!;
}
