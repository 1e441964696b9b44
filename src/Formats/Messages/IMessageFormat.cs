namespace StreamCal.Formats.Messages;

/// <summary>One way of writing predictions in messages. <see cref="MessageDecoder"/> lists them all.</summary>
internal interface IMessageFormat
{
    /// <summary>Whether the message claims to be in this format. It must be cheap, and must not throw.</summary>
    bool Matches(InputMessage message);

    /// <inheritdoc cref="MessageDecoder.ModelOf"/>
    string? ModelOf(InputMessage message);

    /// <summary>
    /// Gives the message's version to <see cref="IMessageSink.Select"/>, and then each event to the sink.
    /// <see cref="JsonFormat"/> shows how an event is made.
    /// </summary>
    /// <exception cref="InputException">The whole message is rejected, with its other half if there is one.</exception>
    DecodeResult Decode(InputMessage message, InputMessage? otherHalf, IMessageSink sink);

    /// <inheritdoc cref="MessageDecoder.HalfOf"/>
    DecodeResult.NeedsOtherHalf? HalfOf(InputMessage message) => null;
}
