using System.Security.Cryptography;
using System.Text;

namespace Mpi.Replay;

/// <summary>
/// Passes bytes on to another stream, and replaces the last <see cref="ChecksumLength"/> of them with the SHA-256 of
/// all those before. The target need not be seekable, so a bundle can be sent while it is being written.
/// </summary>
internal sealed class ChecksumStream(Stream target) : Stream
{
    /// <summary>The length of a SHA-256 hash in hexadecimal.</summary>
    public const int ChecksumLength = 64;

    private readonly IncrementalHash hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);

    // The latest bytes are held back, because they may turn out to be the last ones.
    private byte[] heldBack = [];

    public override bool CanRead => false;
    public override bool CanSeek => false;
    public override bool CanWrite => true;
    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        byte[] pending = [.. heldBack, .. buffer];
        var passed = Math.Max(0, pending.Length - ChecksumLength);
        hash.AppendData(pending, 0, passed);
        target.Write(pending, 0, passed);
        heldBack = pending[passed..];
    }

    /// <summary>Writes the checksum in place of the bytes that are held back.</summary>
    public void Complete() => target.Write(Encoding.ASCII.GetBytes(Convert.ToHexStringLower(hash.GetHashAndReset())));

    public override void Flush() => target.Flush();

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            hash.Dispose();
        base.Dispose(disposing);
    }
}
