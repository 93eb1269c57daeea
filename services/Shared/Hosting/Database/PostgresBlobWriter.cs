using System.Buffers;
using System.Security.Cryptography;
using Mpi.Storage;
using Npgsql;
using ZstdSharp;

namespace Mpi.Hosting;

/// <summary>Compresses and stores content of any length in bounded memory.</summary>
/// <remarks>
/// Pieces are stored under the content's hash, which is known only at the end. Until then they wait in memory or, when
/// there are too many, in a temporary table that PostgreSQL drops if the process is lost.
/// </remarks>
internal sealed class PostgresBlobWriter(NpgsqlDataSource database, BlobPieces stored) : BlobWriter
{
    private const int MaxBytesInMemory = 32 << 20;

    // Higher levels take twice as long, and save little on a table of figures.
    private const int CompressionLevel = 1;

    private readonly IncrementalHash hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    private readonly Compressor compressor = new(CompressionLevel);
    private readonly byte[] currentPiece = ArrayPool<byte>.Shared.Rent(BlobPieces.PieceLength);
    private readonly List<(int Start, byte[] Compressed)> waitingPieces = [];
    private int currentLength;
    private int nextStart;
    private bool isDisposed;
    private NpgsqlConnection? temporaryTableConnection;

    public override string Complete()
    {
        // Empty content is stored as one empty piece.
        if (currentLength > 0 || Length == 0)
            EndPiece();

        var contentHash = Convert.ToHexStringLower(hash.GetHashAndReset());
        var exists = stored.Exists(contentHash);
        if (!exists || !stored.HasIntactCopy(contentHash))
            Insert(new BlobCopy(contentHash, Repair: exists ? Guid.NewGuid() : null));

        return contentHash;
    }

    protected override void Append(ReadOnlySpan<byte> bytes)
    {
        hash.AppendData(bytes);
        while (!bytes.IsEmpty)
        {
            var count = Math.Min(bytes.Length, BlobPieces.PieceLength - currentLength);
            bytes[..count].CopyTo(currentPiece.AsSpan(currentLength));
            currentLength += count;
            bytes = bytes[count..];
            if (currentLength == BlobPieces.PieceLength)
                EndPiece();
        }
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing && !isDisposed)
        {
            isDisposed = true;
            ArrayPool<byte>.Shared.Return(currentPiece);
            hash.Dispose();
            compressor.Dispose();

            // Npgsql drops temporary tables before it reuses a connection.
            temporaryTableConnection?.Dispose();
        }

        base.Dispose(disposing);
    }

    private static void Execute(NpgsqlConnection connection, string sql, params object[] values)
    {
        using var command = new NpgsqlCommand(sql, connection) { CommandTimeout = 600 };
        foreach (var value in values)
            command.Parameters.AddWithValue(value);

        command.ExecuteNonQuery();
    }

    private void EndPiece()
    {
        // The buffers are pooled, because each new large array brings a full garbage collection nearer.
        var compressed = ArrayPool<byte>.Shared.Rent(Compressor.GetCompressBound(currentLength));
        var compressedLength = compressor.Wrap(currentPiece.AsSpan(0, currentLength), compressed);
        waitingPieces.Add((nextStart, compressed[..compressedLength]));
        ArrayPool<byte>.Shared.Return(compressed);

        nextStart += currentLength;
        currentLength = 0;
        if (waitingPieces.Sum(piece => piece.Compressed.Length) > MaxBytesInMemory)
            MoveToTemporaryTable();
    }

    private void MoveToTemporaryTable()
    {
        if (temporaryTableConnection is null)
        {
            temporaryTableConnection = database.OpenConnection();
            Execute(temporaryTableConnection, "create temporary table upload (start integer, zstd bytea)");
            Execute(temporaryTableConnection, "alter table upload alter column zstd set storage external");
        }

        foreach (var (start, compressed) in waitingPieces)
            Execute(temporaryTableConnection, "insert into upload values ($1, $2)", start, compressed);

        waitingPieces.Clear();
    }

    private void Insert(BlobCopy copy)
    {
        var (table, repair) = copy.Repair is { } id ? ("blobs.repairs", $", '{id}'::uuid") : ("blobs.pieces", "");
        using var connection = temporaryTableConnection ?? database.OpenConnection();
        using var transaction = connection.BeginTransaction();
        if (temporaryTableConnection is not null)
        {
            var copyAll = $"insert into {table} select $1, start, $2, zstd{repair} from upload on conflict do nothing";
            Execute(connection, copyAll, copy.Hash, (int)Length);
        }

        var insertOne = $"insert into {table} values ($1, $2, $3, $4{repair}) on conflict do nothing";
        foreach (var (start, compressed) in waitingPieces)
            Execute(connection, insertOne, copy.Hash, start, (int)Length, compressed);

        transaction.Commit();
    }
}
