using System.Security.Cryptography;
using Npgsql;
using ZstdSharp;

namespace Mpi.Hosting;

/// <summary>One stored copy of a blob.</summary>
/// <param name="Repair">Null for the first copy. A later copy, stored because the others were damaged, has an id.</param>
internal sealed record BlobCopy(string Hash, Guid? Repair = null);

/// <summary>Reads the tables that hold blobs, as pieces that are each compressed with Zstandard.</summary>
/// <remarks>
/// No service may change a stored piece. A damaged blob is therefore repaired by adding another copy, and the damaged
/// one stays as evidence.
/// </remarks>
internal sealed class BlobPieces(NpgsqlDataSource database)
{
    /// <summary>PostgreSQL loads a whole value into memory, so large content is split into pieces of 8 MiB.</summary>
    public const int PieceLength = 8 << 20;

    public const string Schema = """
        create schema if not exists blobs;
        create table if not exists blobs.pieces (
            hash text not null, start integer not null, total integer not null, zstd bytea not null,
            primary key (hash, start));
        alter table blobs.pieces alter column zstd set storage external;
        create table if not exists blobs.repairs (
            hash text not null, start integer not null, total integer not null, zstd bytea not null,
            repair uuid not null, primary key (hash, repair, start));
        alter table blobs.repairs alter column zstd set storage external;
        """;

    /// <summary>The first copy, whether or not it exists, and then any repairs.</summary>
    public IEnumerable<BlobCopy> CopiesOf(string hash)
    {
        yield return new BlobCopy(hash);
        foreach (var repair in RepairsOf(hash))
            yield return new BlobCopy(hash, repair);
    }

    public bool Exists(string hash)
    {
        using var query = database.CreateCommand("select 1 from blobs.pieces where hash = $1 limit 1");
        query.Parameters.AddWithValue(hash);
        return query.ExecuteScalar() is not null;
    }

    /// <summary>The length that the first copy records, which is not verified. It is 0 if there is no such blob.</summary>
    public int RecordedLength(string hash)
    {
        using var query = database.CreateCommand("select total from blobs.pieces where hash = $1 limit 1");
        query.Parameters.AddWithValue(hash);
        return (int?)query.ExecuteScalar() ?? 0;
    }

    /// <summary>Reads one piece, and the length of the whole content.</summary>
    /// <returns>Null if the piece is missing or cannot be decompressed.</returns>
    public (byte[] Bytes, int Total)? Read(BlobCopy copy, int start)
    {
        using var query = database.CreateCommand(
            copy.Repair is null
                ? "select total, zstd from blobs.pieces where hash = $1 and start = $2"
                : "select total, zstd from blobs.repairs where hash = $1 and start = $2 and repair = $3"
        );
        query.Parameters.AddWithValue(copy.Hash);
        query.Parameters.AddWithValue(start);
        if (copy.Repair is { } repair)
            query.Parameters.AddWithValue(repair);

        using var row = query.ExecuteReader();
        if (!row.Read() || row.GetInt32(0) is var total && total < start)
            return null;

        try
        {
            using var decompressor = new Decompressor();
            var bytes = GC.AllocateUninitializedArray<byte>(Math.Min(PieceLength, total - start));
            return decompressor.Unwrap(row.GetFieldValue<byte[]>(1), bytes.AsSpan()) == bytes.Length
                ? (bytes, total)
                : null;
        }
        catch (ZstdException)
        {
            return null;
        }
    }

    /// <summary>Reads a copy one piece at a time, and checks it against its hash.</summary>
    /// <param name="receive">Called with each piece, its start and the total length, before the check is made.</param>
    /// <returns>The content's length, or null if the copy is missing or damaged.</returns>
    public int? Verify(BlobCopy copy, Action<byte[], int, int>? receive = null)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        int? length = null;
        for (var start = 0; length is null || start < length; start += PieceLength)
        {
            if (Read(copy, start) is not var (bytes, total) || total > FileSent.MaxLength || total != (length ?? total))
                return null;

            length = total;
            hash.AppendData(bytes);
            receive?.Invoke(bytes, start, total);
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset()) == copy.Hash ? length : null;
    }

    public bool HasIntactCopy(string hash) => CopiesOf(hash).Any(copy => Verify(copy) is not null);

    private List<Guid> RepairsOf(string hash)
    {
        using var query = database.CreateCommand("select distinct repair from blobs.repairs where hash = $1");
        query.Parameters.AddWithValue(hash);
        using var rows = query.ExecuteReader();
        var repairs = new List<Guid>();
        while (rows.Read())
            repairs.Add(rows.GetGuid(0));

        return repairs;
    }
}
