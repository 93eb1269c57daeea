using Mpi.Storage;
using Npgsql;

namespace Mpi.Hosting;

/// <summary>
/// Stores blobs in PostgreSQL, so that one database backup holds everything. Content is checked against its hash each
/// time it is read from the database. Storing content again repairs it if it has been damaged.
/// </summary>
internal sealed class PostgresBlobStore(NpgsqlDataSource database) : BlobStore
{
    private readonly BlobPieces pieces = new(database);

    /// <summary>
    /// The most that <see cref="Open"/> loads into memory. A larger file is streamed, which leaves the memory for the
    /// table that is read from it.
    /// </summary>
    public int MaxLoadedLength { get; init; } = 256 << 20;

    /// <remarks>Content that this service has just stored is served from memory if it is still there.</remarks>
    public override Stream Open(string hash)
    {
        if (FindCached<byte[]>(hash) is { } cached)
            return new MemoryStream(cached, writable: false);

        return pieces.RecordedLength(hash) > MaxLoadedLength
            ? OpenStream(hash)
            : new MemoryStream(Get(hash), writable: false);
    }

    public override Stream OpenStream(string hash)
    {
        foreach (var copy in pieces.CopiesOf(hash))
        {
            byte[] firstPiece = [];
            if (pieces.Verify(copy, (piece, start, _) => firstPiece = start == 0 ? piece : firstPiece) is { } length)
                return new PostgresBlobStream(pieces, copy, length, firstPiece);
        }

        throw Damaged(hash);
    }

    public override byte[] Get(string hash)
    {
        byte[] content = [];
        return pieces.CopiesOf(hash).Any(copy => pieces.Verify(copy, CopyPiece) is not null)
            ? content
            : throw Damaged(hash);

        void CopyPiece(byte[] piece, int start, int total)
        {
            if (start == 0)
                content = piece.Length == total ? piece : GC.AllocateUninitializedArray<byte>(total);

            if (content != piece)
                piece.CopyTo(content, start);
        }
    }

    public override string Put(byte[] content)
    {
        var hash = HashOf(content);
        CacheWeakly(hash, content);
        if (Exists(hash) && IsIntact(hash))
            return hash;

        using var writer = CreateWriter();
        writer.Write(content);
        return writer.Complete();
    }

    public override BlobWriter CreateWriter() => new PostgresBlobWriter(database, pieces);

    public bool Exists(string hash) => pieces.Exists(hash);

    public bool IsIntact(string hash) => pieces.HasIntactCopy(hash);

    /// <summary>Reads every blob, and returns the hashes of those that have no intact copy.</summary>
    public async Task<List<string>> FindDamagedAsync(CancellationToken cancellationToken)
    {
        var hashes = new List<string>();
        await using (var query = database.CreateCommand("select distinct hash from blobs.pieces order by hash"))
        await using (var rows = await query.ExecuteReaderAsync(cancellationToken))
        {
            while (await rows.ReadAsync(cancellationToken))
                hashes.Add(rows.GetString(0));
        }

        return hashes.FindAll(hash =>
        {
            cancellationToken.ThrowIfCancellationRequested();
            return !IsIntact(hash);
        });
    }

    private DamagedBlobException Damaged(string hash) => new(hash, Exists(hash) ? "has been altered" : "is missing");
}
