using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Mvc;
using Mpi.Storage;

namespace Mpi.Portal.Pages;

/// <summary>A public page about one release: the latest, unless the address names another.</summary>
[AllowAnonymous]
internal class PublicReleasePage(ReadModelQueries records, BlobStore blobs) : PortalPage
{
    public List<Release> Releases { get; private set; } = [];

    /// <summary>Null until something has been published.</summary>
    public PublicReleaseView? Edition { get; private set; }

    protected override async Task<IActionResult?> LoadAsync()
    {
        var id = Given("release");
        Releases = await records.ReleasesAsync(Aborted);
        Edition = PublicReleaseView.Of(Releases, id, blobs);
        return id is not null && Edition is null ? Missing("No such release has been published.") : null;
    }
}
