namespace StreamCal.Formats.Messages;

/// <summary>A message goes in, and events, a label, a wait for its other half or a rejection come out.</summary>
internal static class MessageDecoder
{
    // The first format that matches a message reads it. Plain JSON matches all, so it stays last.
    private static readonly IMessageFormat[] Formats =
    [
        new KServeFormat(),
        new JsonFormat(),
    ];

    /// <summary>The model that a message names, as it is written: "churn" or "churn@v2". Null if it names none.</summary>
    /// <exception cref="InputException">The message cannot be read.</exception>
    public static string? ModelOf(InputMessage message) => FormatOf(message).ModelOf(message);

    /// <summary>Hands the message's events or label to the sink, one at a time.</summary>
    /// <exception cref="InputException">The whole message is rejected, with its other half if there is one.</exception>
    public static DecodeResult Decode(InputMessage message, InputMessage? otherHalf, IMessageSink sink) =>
        FormatOf(message).Decode(message, otherHalf, sink);

    /// <summary>What a half from a checkpoint waits under, without judging it again. Null if the message is no half.</summary>
    public static DecodeResult.NeedsOtherHalf? HalfOf(InputMessage message) => FormatOf(message).HalfOf(message);

    private static IMessageFormat FormatOf(InputMessage message)
    {
        int at = 0;
        while (!Formats[at].Matches(message))
        {
            at++;
        }

        return Formats[at];
    }
}
