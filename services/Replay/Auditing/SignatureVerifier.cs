using Mpi.History;
using Mpi.Storage;

namespace Mpi.Replay;

/// <summary>Checks that releases match their signatures and, if trusted keys are given, that one of those vouches for each.</summary>
/// <param name="trustedKeys">
/// Public keys that were obtained apart from the releases. Without them, the signatures are checked only against the
/// keys that came with them, which anyone could have made.
/// </param>
internal sealed class SignatureVerifier(SigningRecord signing, BlobStore blobs, IReadOnlyList<string>? trustedKeys)
{
    /// <param name="releases">Releases whose figures and changes are intact.</param>
    public List<string> FindFaults(IReadOnlyList<Release> releases)
    {
        if (signing.Keys.IsEmpty)
            return trustedKeys is null ? [] : ["The releases are not signed, so the key says nothing about them."];

        var validKeys = signing.ValidKeys();
        if (!signing.Keys.TrueForAll(key => PublicKeys.IsValid(key.PublicKey)) || !AreEndorsedInTurn(validKeys))
            return ["The list of signing keys has been altered."];

        // A trusted key vouches for the keys after it, each of which is endorsed by the one before.
        var vouchedFor = validKeys.SkipWhile(key => trustedKeys?.Contains(key.PublicKey) == false).ToList();
        return [.. releases.Select(release => FindFault(release, vouchedFor)).OfType<string>().Distinct()];
    }

    private static bool AreEndorsedInTurn(ImmutableList<SigningKey> keys) =>
        keys.Zip(keys.Skip(1), (previous, next) =>
                PublicKeys.HasSigned(previous.PublicKey, Convert.FromBase64String(next.PublicKey), next.Endorsement!)
            )
            .All(isEndorsed => isEndorsed);

    private string? FindFault(Release release, List<SigningKey> vouchedFor)
    {
        if (signing.SignatureOf(release) is not { } signature)
            return $"The signature of {release.Id} is missing.";

        var key = signing.KeyOf(signature);
        var payload = SignedPayload.Of(PublicRelease.Of(release, blobs), signature, key);
        if (!PublicKeys.HasSigned(key.PublicKey, payload.ToBytes(), signature.Value))
            return $"{release.Id} does not match its signature.";

        if (vouchedFor.Contains(key))
            return null;

        var isGivenKeyRevoked = signing
            .Keys.Except(signing.ValidKeys())
            .Any(old => trustedKeys!.Contains(old.PublicKey));
        return $"The bundle is signed with the key {payload.KeyId}, which is neither a key that you gave nor endorsed by one."
            + (isGivenKeyRevoked ? " It says that your key has been revoked. Ask the operator for the new key." : "");
    }
}
