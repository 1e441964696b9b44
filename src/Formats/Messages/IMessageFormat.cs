namespace StreamCal.Formats.Messages;

/// <summary>One way of writing predictions in messages. <see cref="MessageDecoder"/> lists them all.</summary>
internal interface IMessageFormat
{
    /// <summary>Whether the message claims to be in this format. It must be cheap, and must not throw.</summary>
    bool Matches(InputMessage message);

    /// <inheritdoc cref="MessageDecoder.ModelOf"/>
    string? ModelOf(InputMessage message);

    /// <inheritdoc cref="MessageDecoder.Decode"/>
    DecodeResult Decode(InputMessage message, InputMessage? otherHalf, IMessageSink sink);
}
