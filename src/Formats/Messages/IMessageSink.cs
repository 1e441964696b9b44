using StreamCal.Formats.Events;
using StreamCal.Formats.Labels;
using StreamCal.Formats.Settings;

namespace StreamCal.Formats.Messages;

/// <summary>The model that a message is decoded for, and where its events and labels go.</summary>
internal interface IMessageSink
{
    /// <summary>The model's name, without a version.</summary>
    string Model { get; }

    /// <summary>The settings of the model as a whole.</summary>
    ModelSettings Settings { get; }

    /// <summary>
    /// Picks the version that the following calls of <see cref="Event"/> and <see cref="RejectRow"/> are for.
    /// It is called at most once for a message, and not for a label.
    /// </summary>
    /// <exception cref="InputException">The model has no such version.</exception>
    (Schema Schema, bool NeedsLabel) Select(string? version);

    void Event(DecodedEvent item);

    void Label(LateLabel label, string? version);

    /// <summary>One row of a batch cannot be used. The other rows still count.</summary>
    void RejectRow(string reason);
}
