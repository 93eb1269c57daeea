using Mpi.Hosting;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Cli;

/// <summary>Reads an installation through its portal's API, for <see cref="InstallationVerifier"/>.</summary>
internal sealed class RemoteInstallation(PortalClient portal) : IAuditedInstallation
{
    public BlobStore Blobs => portal.Blobs;

    public Task<PlatformStatus> StatusAsync() => portal.StatusAsync();

    public Task<Archive> ArchiveAsync() => ArchiveDownload.FetchAllAsync(portal);

    public Task<EventAudit> AuditEventsAsync(Role service) =>
        portal.GetAsync<EventAudit>($"services/{Topology.NameOf(service)}/audit");

    public Task<List<string>> DamagedBlobsAsync() => portal.GetAsync<List<string>>("damaged-blobs");
}
