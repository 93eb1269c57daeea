using Mpi.Storage;
using Npgsql;
using ZstdSharp;

namespace Mpi.Hosting;

/// <summary>
/// Stores blobs in PostgreSQL, compressed with Zstandard, so that one database backup holds everything. Content is
/// checked against its hash each time it is read from the database.
/// </summary>
internal sealed class PostgresBlobStore(NpgsqlDataSource database) : BlobStore
{
    public const string Schema = """
        create schema if not exists blobs;
        create table if not exists blobs.pieces (
            hash text not null,
            start integer not null,
            total integer not null,
            zstd bytea not null,
            primary key (hash, start));
        alter table blobs.pieces alter column zstd set storage external;
        """;

    // PostgreSQL loads a whole value into memory, so large content is split into pieces of 8 MiB.
    private const int PieceLength = 8 << 20;

    // Higher levels take twice as long, and save little on a table of figures.
    private const int CompressionLevel = 1;

    /// <remarks>Content that this service has just stored is served from memory if it is still there.</remarks>
    public override Stream Open(string hash) =>
        new MemoryStream(FindCached<byte[]>(hash) ?? Get(hash), writable: false);

    public override byte[] Get(string hash)
    {
        using var command = database.CreateCommand(
            "select start, total, zstd from blobs.pieces where hash = $1 order by start"
        );
        command.Parameters.AddWithValue(hash);
        using var pieces = command.ExecuteReader();
        using var decompressor = new Decompressor();
        byte[]? content = null;
        try
        {
            while (pieces.Read())
            {
                content ??= new byte[pieces.GetInt32(1)];
                decompressor.Unwrap(pieces.GetFieldValue<byte[]>(2), content.AsSpan(pieces.GetInt32(0)));
            }
        }
        catch (Exception e) when (e is ZstdException or ArgumentOutOfRangeException or OverflowException)
        {
            throw new DamagedBlobException(hash, "has been altered");
        }

        if (content is null)
            throw new DamagedBlobException(hash, "is missing");
        if (HashOf(content) != hash)
            throw new DamagedBlobException(hash, "has been altered");
        return content;
    }

    /// <summary>Reads every blob, and returns the hashes of those whose content does not match.</summary>
    public async Task<List<string>> FindDamagedAsync(CancellationToken cancellationToken)
    {
        await using var command = database.CreateCommand("select distinct hash from blobs.pieces order by hash");
        await using var hashes = await command.ExecuteReaderAsync(cancellationToken);
        var damaged = new List<string>();
        while (await hashes.ReadAsync(cancellationToken))
        {
            try
            {
                Get(hashes.GetString(0));
            }
            catch (DamagedBlobException e)
            {
                damaged.Add(e.Hash);
            }
        }

        return damaged;
    }

    public override string Put(byte[] content)
    {
        var hash = HashOf(content);
        CacheWeakly(hash, content);
        using var connection = database.OpenConnection();
        using var existsQuery = new NpgsqlCommand(
            "select 1 from blobs.pieces where hash = $1 and start = 0",
            connection
        );
        existsQuery.Parameters.AddWithValue(hash);
        if (existsQuery.ExecuteScalar() is not null)
            return hash;

        using var transaction = connection.BeginTransaction();
        using var compressor = new Compressor(CompressionLevel);
        var compressed = GC.AllocateUninitializedArray<byte>(
            Compressor.GetCompressBound(Math.Min(PieceLength, content.Length))
        );
        // Empty content is stored as one empty piece.
        for (var start = 0; start == 0 || start < content.Length; start += PieceLength)
        {
            using var insert = new NpgsqlCommand(
                "insert into blobs.pieces values ($1, $2, $3, $4) on conflict do nothing",
                connection
            );
            insert.Parameters.AddWithValue(hash);
            insert.Parameters.AddWithValue(start);
            insert.Parameters.AddWithValue(content.Length);
            var length = compressor.Wrap(
                content.AsSpan(start, Math.Min(PieceLength, content.Length - start)),
                compressed
            );
            insert.Parameters.AddWithValue(compressed.AsMemory(0, length));
            insert.ExecuteNonQuery();
        }
        transaction.Commit();
        return hash;
    }
}
