namespace Mpi.FileReading;

/// <summary>
/// A read-only, forward-only wrapper that leaves the inner stream open. Subclasses override
/// <see cref="Read(Span{byte})"/> to check the bytes as they are read.
/// </summary>
internal class ForwardStream(Stream inner) : Stream
{
    public override bool CanRead => true;
    public override bool CanSeek => false;
    public override bool CanWrite => false;
    public override long Length => throw new NotSupportedException();
    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    protected Stream Inner => inner;

    public static Stream FromStart(Stream seekable)
    {
        seekable.Position = 0;
        return new ForwardStream(seekable);
    }

    public override int Read(Span<byte> buffer) => inner.Read(buffer);

    public sealed override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override void Flush() { }
}
