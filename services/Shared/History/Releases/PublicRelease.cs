using Mpi.Storage;

namespace Mpi.History;

/// <summary>
/// Builds the public form of a release, which is used for subscribers, the API and the portal's pages.
/// </summary>
internal static class PublicRelease
{
    public static IndexPublished Of(Release release, BlobStore blobs) =>
        new()
        {
            ReleaseId = release.Id.ToString(),
            Quarter = release.Id.Quarter.ToString(),
            Version = release.Id.Version,
            Sequence = release.Sequence,
            Supersedes = release.Supersedes?.ToString(),
            PublishedAt = release.ApprovedAt,
            MethodologyVersion = release.MethodologyVersion,
            Hash = release.Hash,
            PreviousHash = release.PreviousHash,
            Sufficiency = release.Sufficiency,
            Indices = blobs.Load(release.Figures).Indices,
            Restated =
            [
                .. blobs.Load(release.Changes).Where(change => change.Figure == "return").Select(ToRestatedReturn),
            ],
            RestatementReason = release.RestatementReason,
        };

    /// <summary>The release with its signature, if it has one.</summary>
    public static IndexPublished Signed(Release release, SigningRecord signing, BlobStore blobs)
    {
        var message = Of(release, blobs);
        if (signing.SignatureOf(release) is not { } signature)
            return message;

        var payload = SignedPayload.Of(message, signature, signing.KeyOf(signature));
        var endorsements =
            from key in signing.ValidKeys()
            where key.Endorsement is not null && key.Number <= signature.KeyNumber
            select new KeyEndorsement(key.PublicKey, key.Endorsement!);
        return message with
        {
            Signature = new ReleaseSignature
            {
                KeyId = payload.KeyId,
                SignedAt = payload.SignedAt,
                SignedLater = payload.SignedLater,
                Payload = Convert.ToBase64String(payload.ToBytes()),
                Value = signature.Value,
                Endorsements = [.. endorsements],
            },
        };
    }

    private static RestatedReturn ToRestatedReturn(RestatedFigure change) =>
        new(change.Currency, change.Category, change.Month!.Value.LastDay, change.Old, change.New, change.Material);
}
