using Mpi.Storage;

namespace Mpi.Hosting;

/// <summary>A seekable stream over a verified copy of a blob, which holds only one piece in memory.</summary>
internal sealed class PostgresBlobStream(BlobPieces pieces, BlobCopy copy, int length, byte[] firstPiece) : Stream
{
    private byte[] piece = firstPiece;
    private int pieceStart;

    public override bool CanRead => true;
    public override bool CanSeek => true;
    public override bool CanWrite => false;
    public override long Length => length;

    public override long Position
    {
        get;
        set => field = value >= 0 ? value : throw new ArgumentOutOfRangeException(nameof(value));
    }

    public override int Read(Span<byte> buffer)
    {
        if (Position >= length)
            return 0;

        var offset = (int)(Position % BlobPieces.PieceLength);
        var start = (int)Position - offset;
        if (start != pieceStart)
        {
            piece = pieces.Read(copy, start)?.Bytes ?? throw new DamagedBlobException(copy.Hash, "has been altered");
            pieceStart = start;
        }

        var count = Math.Min(buffer.Length, piece.Length - offset);
        piece.AsSpan(offset, count).CopyTo(buffer);
        Position += count;
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = origin switch
        {
            SeekOrigin.Begin => offset,
            SeekOrigin.Current => Position + offset,
            _ => length + offset,
        };

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override void Flush() { }
}
