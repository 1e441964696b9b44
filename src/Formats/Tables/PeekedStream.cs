namespace StreamCal.Formats.Tables;

/// <summary>Shows the start of a stream that cannot be rewound, and then reads it all.</summary>
internal sealed class PeekedStream : Stream
{
    private readonly Stream source;
    private ReadOnlyMemory<byte> start;

    public PeekedStream(Stream source)
    {
        this.source = source;
        byte[] buffer = new byte[512];
        start = buffer.AsMemory(0, source.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false));
    }

    public ReadOnlySpan<byte> Start => start.Span;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        int count = Math.Min(start.Length, buffer.Length);
        start.Span[..count].CopyTo(buffer);
        start = start[count..];
        return count > 0 ? count : source.Read(buffer);
    }

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
