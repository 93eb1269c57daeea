using Marten;
using Mpi.History;
using Mpi.Hosting;
using Mpi.Publication.Domain;
using Mpi.Storage;

namespace Mpi.Publication.Host;

/// <summary>Gives a <see cref="ReleaseSigner"/> the stored releases and signatures, and the private keys.</summary>
internal sealed class ReleaseSignerFactory(Settings settings, BlobStore blobs, TimeProvider clock)
{
    /// <remarks>The setting is read each time, because a local installation changes it while the service runs.</remarks>
    public static List<PrivateSigningKey> ReadPrivateKeys(Settings settings) =>
        [
            .. from text in settings.Optional(ReleaseSigner.Setting)?.Split(',', StringSplitOptions.TrimEntries) ?? []
            select PrivateSigningKey.Parse(text)
                ?? throw new SettingException(
                    $"Set {ReleaseSigner.Setting} to 64 random hexadecimal digits, as `openssl rand -hex 32` prints. "
                        + "To give several keys, put commas between them."
                ),
        ];

    /// <param name="session">
    /// If the result is to be stored, the session of the open stream. Saving then fails if these events are out of date.
    /// </param>
    public async Task<ReleaseSigner> CreateAsync(IQuerySession session, CancellationToken cancellationToken)
    {
        var events = await session
            .Events.QueryAllRawEvents()
            .Where(stored =>
                stored.EventTypeName == PublicationService.ReleaseApprovedName
                || stored.EventTypeName == PublicationService.ReleaseRestoredName
                || stored.EventTypeName == PublicationService.SigningChangedName
            )
            .OrderBy(stored => stored.Sequence)
            .ToListAsync(cancellationToken);

        var releases = new List<Release>();
        var records = new List<SigningRecord>();
        foreach (var data in events.Select(stored => (stored.Data as ReleaseRestored)?.Approval ?? stored.Data))
        {
            if (data is ReleaseApproved approval)
            {
                releases.Add(approval.Release);
                records.Add(approval.Signing ?? SigningRecord.Empty);
            }
            else
            {
                records.Add(((SigningChanged)data).Signing);
            }
        }

        return new ReleaseSigner(records.Merge(), releases, ReadPrivateKeys(settings), blobs, clock.GetUtcNow());
    }
}
