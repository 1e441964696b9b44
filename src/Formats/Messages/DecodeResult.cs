namespace StreamCal.Formats.Messages;

/// <summary>What became of a message that was not rejected.</summary>
internal abstract record DecodeResult
{
    /// <summary>All that it held has gone to the sink.</summary>
    public static DecodeResult Done { get; } = new Finished();

    /// <summary>It is no prediction of this model, and no fault either: a health check, say.</summary>
    internal sealed record PassedOver(string Reason) : DecodeResult;

    /// <summary>It is a request or a response. Decode it again together with the other half that has the same key.</summary>
    internal sealed record NeedsOtherHalf(string Key, bool IsRequest) : DecodeResult;

    private sealed record Finished : DecodeResult;
}
