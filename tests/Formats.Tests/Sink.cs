using StreamCal.Formats.Events;
using StreamCal.Formats.Labels;
using StreamCal.Formats.Messages;
using StreamCal.Formats.Settings;

namespace StreamCal.Formats.Tests;

/// <summary>Keeps all that the decoder hands to the model "m".</summary>
internal sealed class Sink(Schema schema = null, string settings = "{}") : IMessageSink
{
    public string Model => "m";

    public ModelSettings Settings { get; } = ModelJson.Parse(settings, new());

    public bool NeedsLabel { get; init; }

    public List<DecodedEvent> Events { get; } = [];

    public List<LateLabel> Labels { get; } = [];

    public List<string> Versions { get; } = [];

    public List<string> RejectedRows { get; } = [];

    public string[] Lines => [.. Events.Select(Files.Describe)];

    public (Schema Schema, bool NeedsLabel) Select(string version)
    {
        Versions.Add(version);
        return (schema ?? Files.Schema, NeedsLabel);
    }

    public void Event(DecodedEvent item) => Events.Add(item);

    public void Label(LateLabel label, string version)
    {
        Labels.Add(label);
        Versions.Add(version);
    }

    public void RejectRow(string reason) => RejectedRows.Add(reason);

    public Sink Take(string json) => Take(Files.Utf8(json));

    public Sink Take(byte[] value)
    {
        Assert.Same(DecodeResult.Done, MessageDecoder.Decode(new(value, [], Position: 5, DateTimeOffset.UnixEpoch), null, this));
        return this;
    }
}
