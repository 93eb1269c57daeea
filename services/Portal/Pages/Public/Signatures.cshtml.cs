using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Mvc;

namespace Mpi.Portal.Pages;

/// <summary>Shows the public keys, and which of them signed each release.</summary>
[AllowAnonymous]
internal sealed class SignaturesPage(ReadModelQueries readModels, SigningKeys signingKeys) : PortalPage
{
    public List<Release> Releases { get; private set; } = [];

    public SigningRecord Signing { get; private set; } = SigningRecord.Empty;

    /// <summary>The start of a key's id, which is enough to tell the platform's own keys apart.</summary>
    public static string Abbreviate(string keyId) => keyId[..16];

    protected override async Task<IActionResult?> LoadAsync()
    {
        Releases = await readModels.ReleasesAsync(RequestAborted);
        Signing = await signingKeys.RecordAsync(RequestAborted);
        return null;
    }
}
