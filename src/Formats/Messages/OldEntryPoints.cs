using System.Text;
using StreamCal.Formats.Events;
using StreamCal.Formats.Labels;
using StreamCal.Formats.Messages;
using StreamCal.Formats.Settings;

// What the pipeline calls until it has moved to MessageDecoder. Then this file goes.
#pragma warning disable IDE0161
namespace StreamCal.Formats.Events
{
    internal static class EventJson
    {
        public static string? ModelOf(ReadOnlyMemory<byte> message) => MessageParts.ModelOf(message);

        public static DecodedEvent Decode(ReadOnlyMemory<byte> message, Schema schema, EventTags tags, bool needsLabel)
        {
            var sink = new ListSink(ModelOf(message) ?? "", schema, needsLabel, _ => { });
            MessageDecoder.Decode(new(message, [], tags.Position, tags.Time ?? default), null, sink);
            return sink.Events[0];
        }
    }
}

namespace StreamCal.Formats.KServe
{
    internal static class Inference
    {
        public static void Check(CloudEvent half, Schema schema) =>
            MessageDecoder.Decode(ToMessage(half, default), null, new ListSink("", schema, false, _ => { }));

        public static List<DecodedEvent> Join(CloudEvent request, CloudEvent response, Schema schema, DateTimeOffset time, Action<string> reject)
        {
            var sink = new ListSink("", schema, false, reject);
            MessageDecoder.Decode(ToMessage(request, time), ToMessage(response, time), sink);
            return sink.Events;
        }

        private static InputMessage ToMessage(CloudEvent half, DateTimeOffset time) => new(
            half.Body,
            [
                ("ce_id", Encoding.UTF8.GetBytes(half.Id)),
                ("ce_type", Encoding.UTF8.GetBytes($"org.kubeflow.serving.inference.{(half.IsRequest ? "request" : "response")}")),
            ],
            0,
            half.Time ?? time);
    }
}

namespace StreamCal.Formats.Messages
{
    internal sealed class ListSink(string model, Schema schema, bool needsLabel, Action<string> reject) : IMessageSink
    {
        public List<DecodedEvent> Events { get; } = [];

        public string Model => model;

        public ModelSettings Settings { get; } = new();

        public (Schema Schema, bool NeedsLabel) Select(string? version) => (schema, needsLabel);

        public void Event(DecodedEvent item) => Events.Add(item);

        public void Label(LateLabel label, string? version) => throw new InputException("The message has no 'probabilities'.");

        public void RejectRow(string reason) => reject(reason);
    }
}
