using Mpi.Storage;

namespace Mpi.Replay;

/// <summary>A running installation, as the command line reads it over HTTP and the portal reads it directly.</summary>
internal interface IAuditedInstallation
{
    BlobStore Blobs { get; }

    Task<PlatformStatus> StatusAsync();

    /// <summary>The portal's copy of the journal, the releases and their signatures.</summary>
    Task<Archive> ArchiveAsync();

    Task<EventAudit> AuditEventsAsync(Role service);

    Task<List<string>> DamagedBlobsAsync();
}

/// <summary>
/// Recalculates every release of an installation, and checks its journal, each service's events and the stored blobs.
/// </summary>
internal static class InstallationVerifier
{
    public static async Task<Verification> VerifyAsync(IAuditedInstallation installation, Action<string> progress)
    {
        var status = await installation.StatusAsync();
        var archive = await installation.ArchiveAsync();
        var verification = new Verifier(archive, installation.Blobs, progress).Verify();
        var faults = verification.Faults.ToBuilder();

        var head = archive.Journal.Find(record => record.Entry.Number == status.Head?.Number);
        if (head is not null && head.Entry.Hash != status.Head!.Hash)
            faults.Add(
                $"The portal's copy of the journal differs from ingestion's, at or before entry {head.Entry.Number}."
            );

        // The portal stores no events.
        foreach (var role in Enum.GetValues<Role>().Where(role => role != Role.Portal))
        {
            var name = $"{role}".ToLowerInvariant();
            progress($"Checking the events of {name}");
            if (status.Services.Find(service => service.Role == role)?.Backlog is null)
                faults.Add($"The events of {name} were not checked, because it does not answer.");
            else
                faults.AddRange((await installation.AuditEventsAsync(role)).Faults);
        }

        // The verifier has already checked the blobs that the archive refers to.
        progress("Checking the calculated batches");
        var damagedBlobs = await installation.DamagedBlobsAsync();
        foreach (var hash in damagedBlobs.Except(archive.RequiredBlobs().Select(blob => blob.Hash)))
            faults.Add($"The stored content {hash} has been altered.");

        return verification with
        {
            Faults = faults.ToImmutable(),
        };
    }
}
