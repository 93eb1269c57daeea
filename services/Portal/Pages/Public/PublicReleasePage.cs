using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Mvc;
using Mpi.Storage;

namespace Mpi.Portal.Pages;

/// <summary>The model of the public pages. It loads the latest release, unless the URL names another.</summary>
[AllowAnonymous]
internal class PublicReleasePage(ReadModelQueries readModels, BlobStore blobs) : PortalPage
{
    public List<Release> Releases { get; private set; } = [];

    /// <summary>Null until something has been published.</summary>
    public PublicReleaseView? ReleaseView { get; private set; }

    protected override async Task<IActionResult?> LoadAsync()
    {
        var id = RequestValue("release");
        Releases = await readModels.ReleasesAsync(RequestAborted);
        ReleaseView = PublicReleaseView.Of(Releases, id, blobs);
        return id is not null && ReleaseView is null ? NotFoundPage("No such release has been published.") : null;
    }
}
