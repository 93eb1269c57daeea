using System.Buffers;

namespace Mpi.Storage;

/// <summary>The content is longer than <see cref="FileSent.MaxLength"/>.</summary>
internal sealed class BlobTooLargeException()
    : IOException($"The content is longer than {FileSent.MaxLength:N0} bytes.");

/// <summary>
/// A write-only stream whose content becomes a blob. Nothing is stored unless <see cref="Complete"/> is called.
/// </summary>
internal abstract class BlobWriter : Stream
{
    private long length;

    public override bool CanRead => false;
    public override bool CanSeek => false;
    public override bool CanWrite => true;
    public override long Length => length;

    public override long Position
    {
        get => length;
        set => throw new NotSupportedException();
    }

    /// <summary>Stores what has been written, and returns its hash.</summary>
    public abstract string Complete();

    public sealed override void Write(ReadOnlySpan<byte> buffer)
    {
        if (length + buffer.Length > FileSent.MaxLength)
            throw new BlobTooLargeException();

        length += buffer.Length;
        Append(buffer);
    }

    public sealed override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Flush() { }

    protected abstract void Append(ReadOnlySpan<byte> bytes);
}

/// <summary>Collects the content in memory, for a store that keeps it in memory anyway.</summary>
internal sealed class BufferingBlobWriter(BlobStore store) : BlobWriter
{
    private readonly ArrayBufferWriter<byte> content = new();

    public override string Complete() => store.Put(content.WrittenSpan.ToArray());

    protected override void Append(ReadOnlySpan<byte> bytes) => content.Write(bytes);
}
