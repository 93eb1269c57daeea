namespace Mpi.FileReading;

/// <summary>The disk or database that holds a file failed. It says nothing about the file's content.</summary>
internal sealed class SourceStreamException(Exception cause) : IOException(cause.Message, cause);

/// <summary>
/// Wraps the caller's stream, so that a failure to read it is never mistaken for damage that a parser has found.
/// </summary>
internal sealed class SourceStream(Stream seekable) : ForwardStream(seekable)
{
    public override bool CanSeek => true;
    public override long Length => Inner.Length;

    public override long Position
    {
        get => Inner.Position;
        set => Inner.Position = value;
    }

    public override long Seek(long offset, SeekOrigin origin) => Inner.Seek(offset, origin);

    public override int Read(Span<byte> buffer)
    {
        // A damaged ZIP can give any offset, and some streams throw when they are read far beyond their end.
        if (Position >= Length)
            return 0;

        try
        {
            return Inner.Read(buffer);
        }
        catch (Exception error)
        {
            throw new SourceStreamException(error);
        }
    }
}
