namespace StreamCal.Formats.Registry;

/// <summary>What the registry said of an id: an Avro schema, that the messages are JSON already, or why they cannot be read.</summary>
internal sealed record WriterSchema(Avro.Schema? Avro = null, string? Refusal = null)
{
    public static WriterSchema Json { get; } = new();

    /// <summary>The answer to a lookup that was cut short by a shutdown. It is no reason to reject a message.</summary>
    public static WriterSchema Abandoned { get; } = new();

    public byte[] ToJson(ReadOnlySpan<byte> body)
    {
        ObjectDisposedException.ThrowIf(ReferenceEquals(this, Abandoned), typeof(SchemaRegistry));
        return Avro is null ? body.ToArray() : AvroJson.Convert(body, Avro);
    }
}
