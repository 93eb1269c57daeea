using Marten;
using Mpi.FileReading;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;
using Mpi.Storage;

namespace Mpi.Ingestion.Host;

/// <summary>The salts of an encrypted submission, kept so that its file need not be read again.</summary>
/// <param name="Id">The submission's number.</param>
/// <param name="Salts">Empty if the file was not encrypted.</param>
internal sealed record ZipSalts(long Id, string Original, ImmutableList<string> Salts);

/// <summary>
/// Recognises a mailed ZIP that the manager has sent before. Anyone who has seen an old ZIP could mail it again, without
/// the password, and so undo a later correction.
/// </summary>
internal sealed class RepeatedZipDetector(
    IDocumentStore store,
    StreamRepository<SubmissionState> submissions,
    BlobStore blobs
)
{
    /// <returns>The earlier submission that has an encrypted entry in common with this ZIP, if any has.</returns>
    public async Task<ZipSalts?> FindEarlierCopyAsync(string manager, byte[] zip, CancellationToken cancellationToken)
    {
        var salts = EncryptedZip.Salts(new MemoryStream(zip));
        var hash = BlobStore.HashOf(zip);

        await using var session = store.LightweightSession();
        var files = await session
            .Query<FiledSubmission>()
            .Where(file => file.Manager == manager)
            .ToListAsync(cancellationToken);
        foreach (var number in files.Select(file => file.Id).Order())
        {
            if (await session.LoadAsync<ZipSalts>(number, cancellationToken) is not { } earlier)
            {
                earlier = await ReadSaltsAsync(number, cancellationToken);
                session.Store(earlier);
                await session.SaveChangesAsync(cancellationToken);
            }

            if (earlier.Salts.Intersect(salts).Any() || earlier.Original == hash)
                return earlier;
        }

        return null;
    }

    private async Task<ZipSalts> ReadSaltsAsync(long number, CancellationToken cancellationToken)
    {
        var submission = await submissions.ReadAsync(SubmissionState.StreamOf(number), cancellationToken);
        var file = (FileSent)submission.Arrival!.Input;

        // A ZIP that could not be decrypted was never used, so it may be sent again once its password is on record.
        if (file.Decrypted is null)
            return new ZipSalts(number, Original: "", []);

        try
        {
            await using var original = blobs.OpenStream(file.Original);
            return new ZipSalts(number, file.Original, [.. EncryptedZip.Salts(original)]);
        }
        catch (DamagedBlobException)
        {
            // The background check reports the damage. It must not stop the manager's mail.
            return new ZipSalts(number, file.Original, []);
        }
    }
}
