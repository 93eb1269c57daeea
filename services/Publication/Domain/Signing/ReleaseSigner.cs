using Mpi.History;
using Mpi.Storage;

namespace Mpi.Publication.Domain;

/// <summary>Decides which key signs what: a new release, earlier releases, and the next key. See docs/signatures.md.</summary>
/// <param name="recorded">Every key and signature so far.</param>
/// <param name="releases">Every release so far, in order.</param>
/// <param name="privateKeys">The keys in this replica's settings, oldest first.</param>
internal sealed class ReleaseSigner(
    SigningRecord recorded,
    IReadOnlyList<Release> releases,
    IReadOnlyList<PrivateSigningKey> privateKeys,
    BlobStore blobs,
    DateTimeOffset now
)
{
    public const string Setting = "MPI_SIGNING_KEY";

    public bool HasPublishedKey => !recorded.Keys.IsEmpty;

    /// <summary>False only if there is no key and there has never been one. Releases are then published unsigned.</summary>
    public bool IsEnabled => HasPublishedKey || privateKeys.Count > 0;

    private PrivateSigningKey? CurrentPrivateKey =>
        privateKeys.FirstOrDefault(key => key.PublicKey == recorded.CurrentKey()?.PublicKey);

    private Refusal CurrentKeyIsMissing =>
        new(
            recorded.CurrentKey() is { } current
                ? $"Releases are signed with the key {PublicKeys.IdOf(current.PublicKey)}, which is not in publication's "
                    + $"{Setting}. No draft can be approved until that key is put back, or is revoked and replaced."
                : "The signing key has not been published yet. Check the services' status, and try again."
        );

    /// <summary>Signs a release that is being approved. Once there is a key, a release is never published without it.</summary>
    public Result<SigningRecord> SignAtApproval(Release release)
    {
        if (CurrentPrivateKey is not { } privateKey)
            return CurrentKeyIsMissing;

        return recorded with
        {
            Signatures = [Sign(release, recorded.CurrentKey()!, privateKey, signedLater: false)],
        };
    }

    /// <summary>Publishes the first key if there is none, and signs every release that has no signature.</summary>
    /// <returns><see cref="SigningRecord.Empty"/> if there is nothing to record.</returns>
    public Result<SigningRecord> SignEarlierReleases()
    {
        if (!IsEnabled)
            return SigningRecord.Empty;

        if (!HasPublishedKey)
            return SignUnsigned([NextKey(privateKeys[0])], privateKeys[0]);

        if (CurrentPrivateKey is not { } privateKey)
            return CurrentKeyIsMissing;

        var allAreSigned = releases.All(release => recorded.SignatureOf(release) is not null);
        return allAreSigned ? SigningRecord.Empty : SignUnsigned(recorded.Keys, privateKey);
    }

    /// <summary>
    /// Publishes the new key in the settings. The current key endorses it, unless the earlier keys are being revoked, in
    /// which case every release is signed again.
    /// </summary>
    public Result<SigningRecord> Rotate(RotateSigningKey request)
    {
        if (string.IsNullOrWhiteSpace(request.Reason))
            return new Refusal("Give the reason for rotating the key.");

        if (!HasPublishedKey)
            return new Refusal($"There is no key to rotate. Set {Setting} on publication, and restart it.");

        // A key that has been published is never used again, because it may have been revoked.
        var newPrivateKey = privateKeys.LastOrDefault(key =>
            !recorded.Keys.Exists(published => published.PublicKey == key.PublicKey)
        );
        if (newPrivateKey is null)
        {
            return new Refusal(
                $"Publication has no new key. Add one to {Setting}, after a comma, and restart every replica."
            );
        }

        var newKey = NextKey(newPrivateKey) with { By = request.By, Reason = request.Reason };
        if (!request.Revoke)
        {
            if (CurrentPrivateKey is not { } currentPrivateKey)
            {
                return new Refusal(
                    $"The current key is not in {Setting}, so it cannot endorse the new one. "
                        + "Put it back. If it has been lost, rotate with --revoke."
                );
            }

            newKey = newKey with { Endorsement = currentPrivateKey.Sign(Convert.FromBase64String(newKey.PublicKey)) };
        }

        return SignUnsigned(recorded.Keys.Add(newKey), newPrivateKey);
    }

    private SigningKey NextKey(PrivateSigningKey privateKey) =>
        new()
        {
            Number = recorded.Keys.Count + 1,
            PublicKey = privateKey.PublicKey,
            PublishedAt = now,
        };

    /// <summary>Signs, with the last of these keys, each release that has no signature by one that is still valid.</summary>
    private Result<SigningRecord> SignUnsigned(ImmutableList<SigningKey> keys, PrivateSigningKey privateKey)
    {
        foreach (var (release, previous) in releases.Zip(releases.Prepend(null)))
        {
            if (release.WithHash().Hash != release.Hash || release.PreviousHash != previous?.Hash)
                return new Refusal($"{release.Id} fails its hash check, so nothing has been signed. Restore a backup.");
        }

        var withKeys = recorded with { Keys = keys };
        var unsigned = releases.Where(release => withKeys.SignatureOf(release) is null);
        return withKeys with
        {
            Signatures = [.. unsigned.Select(release => Sign(release, keys[^1], privateKey, signedLater: true))],
        };
    }

    private StoredSignature Sign(Release release, SigningKey key, PrivateSigningKey privateKey, bool signedLater)
    {
        var payload = new SignedPayload(
            PublicKeys.IdOf(key.PublicKey),
            now,
            signedLater,
            PublicRelease.Of(release, blobs)
        );
        return new StoredSignature
        {
            ReleaseHash = release.Hash,
            KeyNumber = key.Number,
            SignedAt = now,
            SignedLater = signedLater,
            Value = privateKey.Sign(payload.ToBytes()),
        };
    }
}
