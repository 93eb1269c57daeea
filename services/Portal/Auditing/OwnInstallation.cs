using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Portal;

/// <summary>Reads the portal's own installation on behalf of a caller, for <see cref="InstallationVerifier"/>.</summary>
internal sealed class OwnInstallation(
    Caller caller,
    ArchiveReader archives,
    MaintenanceService maintenance,
    BlobStore blobs,
    CancellationToken cancellationToken
) : IAuditedInstallation
{
    public BlobStore Blobs => blobs;

    public Task<PlatformStatus> StatusAsync() => maintenance.StatusAsync(caller, cancellationToken);

    public Task<Archive> ArchiveAsync() => archives.ReadAsync(cancellationToken);

    public Task<EventAudit> AuditEventsAsync(Role service) =>
        maintenance.AuditAsync(caller, service, cancellationToken).OrThrowAsync();

    public Task<List<string>> DamagedBlobsAsync() => maintenance.DamagedBlobsAsync(caller, cancellationToken);
}
