using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.RateLimiting;
using Mpi.History;

namespace Mpi.Portal.Pages;

/// <summary>Downloads a release's audit bundle, and starts the verification of a bundle or of the installation.</summary>
[Authorize(Policies.Staff)]
[RequestSizeLimit(AuditLimits.MaxUploadBytes)]
[RequestFormLimits(MultipartBodyLengthLimit = AuditLimits.MaxUploadBytes)]
[EnableRateLimiting(RateLimits.Uploads)]
internal sealed class AuditPage(ReadModelQueries readModels, BundleExporter exporter, Verifications verifications)
    : PortalPage
{
    private const int MaxKeyFileBytes = 100_000;

    public List<Release> Releases { get; private set; } = [];

    public List<VerificationRun> Runs { get; private set; } = [];

    public async Task<IActionResult> OnGetBundleAsync()
    {
        var choice = new ReleaseChoice(ParseRequestValue<ReleaseId>("release"));
        var sent = await exporter.SendAsync(Caller, choice, HttpContext);
        return sent.Refusal is { } refusal ? PageWithErrors(refusal) : new EmptyResult();
    }

    public async Task<IActionResult> OnPostInstallationAsync() =>
        await ShowRunAsync(await verifications.VerifyInstallationAsync(Caller));

    public async Task<IActionResult> OnPostBundleAsync()
    {
        if (!Request.HasFormContentType || Request.Form.Files.GetFile("bundle") is not { } file)
            return PageWithErrors("Choose a bundle to verify.");

        var keySource = RequestEnum<KeySource>("keys") ?? KeySource.Installation;
        var uploadedKeys = await ReadUploadedKeysAsync(keySource);
        if (uploadedKeys.Value is not { } keys)
            return PageWithErrors(uploadedKeys.Refusal!);

        await using var content = file.OpenReadStream();
        var upload = new BundleUpload(Path.GetFileName(file.FileName), content, keySource)
        {
            UploadedKeys = keys,
            ExpectedHash = RequestValue("hash")?.Trim(),
        };
        return await ShowRunAsync(await verifications.VerifyBundleAsync(Caller, upload, RequestAborted));
    }

    protected override async Task<IActionResult?> LoadAsync()
    {
        Releases = await readModels.ReleasesAsync(RequestAborted);
        Runs = await verifications.LatestAsync(Caller, RequestAborted);
        return null;
    }

    private async Task<Result<ImmutableList<string>>> ReadUploadedKeysAsync(KeySource source)
    {
        var file = Request.Form.Files.GetFile("key");
        if ((file is not null) != (source == KeySource.Upload))
            return new Refusal("To use a key of your own, both choose \"A key file\" and attach the file.");
        if (file is null)
            return ImmutableList<string>.Empty;
        if (file.Length > MaxKeyFileBytes)
            return new Refusal("The key file is too large to be a public key. Attach the PEM file.");

        using var reader = new StreamReader(file.OpenReadStream());
        return PublicKeys.ReadPem(await reader.ReadToEndAsync(RequestAborted), Path.GetFileName(file.FileName));
    }

    /// <summary>Waits briefly, so that a short verification is shown finished, and then redirects to its page.</summary>
    private async Task<IActionResult> ShowRunAsync(Result<VerificationRun> started)
    {
        if (started.Value is not { } run)
            return PageWithErrors(started.Refusal!);

        await ProcessingWaiter.WaitUntilAsync(
            async () => (await verifications.FindAsync(Caller, run.Id, RequestAborted))?.IsRunning() != true,
            RequestAborted
        );
        return LocalRedirect($"/operator/audit/{run.Id}");
    }
}
