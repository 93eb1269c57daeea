using System.IO.Compression;
using Marten;
using Mpi.History;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Portal;

/// <summary>A request to verify an uploaded bundle.</summary>
/// <param name="Keys">Which keys to trust. For <see cref="KeySource.Upload"/>, they are <see cref="UploadedKeys"/>.</param>
internal sealed record BundleUpload(string Name, Stream Content, KeySource Keys)
{
    public ImmutableList<string> UploadedKeys { get; init; } = [];

    /// <summary>The hash that the bundle's last release must have.</summary>
    public string? ExpectedHash { get; init; }
}

/// <summary>Starts verifications of the installation or of a bundle, and reads their results. All staff may do both.</summary>
internal sealed class Verifications(
    VerificationRunner runner,
    IDocumentStore store,
    ArchiveReader archives,
    SigningKeys signingKeys,
    MaintenanceService maintenance,
    BlobStore blobs,
    TimeProvider clock
)
{
    private const int MaxListed = 20;

    public Task<Result<VerificationRun>> VerifyInstallationAsync(Caller by)
    {
        by.RequireStaff();
        return runner.BeginAsync(NewRun(by), (progress, token) =>
            InstallationVerifier.VerifyAsync(new OwnInstallation(by, archives, maintenance, blobs, token), progress)
        );
    }

    public async Task<Result<VerificationRun>> VerifyBundleAsync(
        Caller by,
        BundleUpload upload,
        CancellationToken cancellationToken
    )
    {
        by.RequireStaff();
        if (upload.ExpectedHash is { } hash && (hash.Length != 64 || !hash.All(char.IsAsciiHexDigit)))
            return new Refusal("Give the release's hash as its 64 hexadecimal digits, or leave it empty.");

        var keys = upload.Keys == KeySource.Installation ? await OwnKeysAsync(cancellationToken) : upload.UploadedKeys;
        var keySource = keys.IsEmpty ? KeySource.None : upload.Keys;
        var bundle = new UploadedBundle(
            Names.Printable(upload.Name),
            keySource,
            keys.ConvertAll(PublicKeys.IdOf),
            upload.ExpectedHash
        );

        // The upload ends with its request, so the run gets a copy, which it deletes when it has finished.
        var copy = CreateTemporaryFile();
        Result<VerificationRun>? started = null;
        try
        {
            await upload.Content.CopyToAsync(copy, cancellationToken);
            started = await runner.BeginAsync(NewRun(by) with { Bundle = bundle }, VerifyCopyAsync);
            return started;
        }
        finally
        {
            if (started?.Value is null)
                await copy.DisposeAsync();
        }

        async Task<Verification> VerifyCopyAsync(Action<string> progress, CancellationToken _)
        {
            await using (copy)
            {
                RequireFilesWithinLimit(copy);
                return Bundle.Verify(copy, progress, keys.IsEmpty ? null : keys).AgainstHash(bundle.ExpectedHash);
            }
        }
    }

    /// <summary>The latest runs, newest first.</summary>
    public async Task<List<VerificationRun>> LatestAsync(Caller caller, CancellationToken cancellationToken)
    {
        caller.RequireStaff();
        await using var session = store.QuerySession();
        var runs = await session
            .Query<VerificationRun>()
            .OrderByDescending(run => run.Id)
            .Take(MaxListed)
            .ToListAsync(cancellationToken);
        return [.. runs.Select(run => run.AsSeenAt(clock.GetUtcNow()))];
    }

    public async Task<VerificationRun?> FindAsync(Caller caller, string id, CancellationToken cancellationToken)
    {
        caller.RequireStaff();
        await using var session = store.QuerySession();
        var run = await session.LoadAsync<VerificationRun>(Names.Printable(id), cancellationToken);
        return run?.AsSeenAt(clock.GetUtcNow());
    }

    /// <remarks>Only its owner can read the file. Its name is removed at once, so it goes even if the process is killed.</remarks>
    private static FileStream CreateTemporaryFile()
    {
        var path = Path.GetTempFileName();
        var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete);
        File.Delete(path);
        return file;
    }

    private static void RequireFilesWithinLimit(Stream bundle)
    {
        try
        {
            using var zip = new ZipArchive(bundle, ZipArchiveMode.Read, leaveOpen: true);
            if (zip.Entries.Any(entry => entry.Length > AuditLimits.MaxFileBytes))
                throw new RefusedException(
                    $"The bundle holds a file of more than {AuditLimits.MaxFileBytes / 1_000_000} MB, which is too large for the portal to verify."
                );
        }
        catch (InvalidDataException)
        {
            // The verification itself reports a file that is not a ZIP.
        }
    }

    private VerificationRun NewRun(Caller by) => new($"{Guid.CreateVersion7():N}", by.Name, clock.GetUtcNow());

    private async Task<ImmutableList<string>> OwnKeysAsync(CancellationToken cancellationToken) =>
        (await signingKeys.RecordAsync(cancellationToken)).ValidKeys().ConvertAll(key => key.PublicKey);
}
